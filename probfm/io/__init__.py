"""Reading decks, tables and FE files, and writing results and accounts."""
