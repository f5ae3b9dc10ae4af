"""The study of the paper's claims: which experiments it runs, and how each claim is judged."""
