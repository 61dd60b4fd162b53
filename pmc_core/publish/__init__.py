"""Exports from the app: settings files, links, notebooks, offline pages, handouts and the static site."""
