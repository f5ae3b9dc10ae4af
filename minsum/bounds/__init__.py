"""Certified lower bounds on the optimum."""

from minsum.bounds.bound import Bound
from minsum.bounds.certificate import load_certificate, save_certificate
from minsum.bounds.checker import check_certificate
from minsum.bounds.portfolio import lower_bound

__all__ = ["Bound", "check_certificate", "load_certificate", "lower_bound", "save_certificate"]
