"""`fit`: a sampler that needs only a log density and its bounds."""
