"""One reader for each file format. A reader returns what the file states, and assumes nothing."""
