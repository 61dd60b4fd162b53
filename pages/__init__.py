"""The app's pages. This file keeps another package named `pages` from taking their place."""
