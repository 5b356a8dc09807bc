"""One reader for each FE format. Each returns `Contents`, from which the mesh is then assembled."""
