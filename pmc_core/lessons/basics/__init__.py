"""The lessons under Basics."""
