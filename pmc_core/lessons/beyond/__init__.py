"""The lessons under Beyond."""
