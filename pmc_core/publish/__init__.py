"""What leaves the app: files, links, notebooks and offline pages."""
