"""The six questions of the study. Each module answers one, in words that follow from the runs."""

from . import anomalies, growth, losses, practice, tradeoff, worst

QUESTIONS = tuple(each.QUESTION for each in (practice, tradeoff, worst, growth, losses, anomalies))
