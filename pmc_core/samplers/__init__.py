"""The samplers of a fixed target, and the protocol and the loop that they share."""
