"""Read data files as people really save them, with titles, comments, footers and either decimal mark."""
