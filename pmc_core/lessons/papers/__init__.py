"""The papers' printed results, each with the computation that checks it."""
