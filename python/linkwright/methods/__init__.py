"""The solution methods. Each takes a `Run`, and knows no files and no terminal."""
