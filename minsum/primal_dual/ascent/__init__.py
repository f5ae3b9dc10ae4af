"""How phase 1 finds each next tight constraint (Lemma 5) without examining them all.

`events` is the loop, and `tight_time` decides what opens. The other files only save work:
`free_time` and `safe_time` give times before which a constraint is surely not tight.
"""
