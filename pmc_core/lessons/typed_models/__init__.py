"""Models that the visitor types, which several lessons take: their settings, presets and suggestions."""
