"""Particle filters with adaptive mixture-of-experts proposals (Cornebise, Moulines and Olsson)."""
