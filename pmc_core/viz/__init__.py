"""Charts as data, and the JavaScript player that draws and animates them."""
