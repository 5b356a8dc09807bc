"""The rows of a summary in words, with a module for each subject."""
