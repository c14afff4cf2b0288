"""The Living Standards Analysis Model (King 2018, New Zealand Treasury Working Paper 18/05).

Each module declares its part of Appendix B on `model`. Equation numbers are the paper's.
"""

from lsam import aspects, calibration, charts, economy, home_production, inequality, migration, wellbeing  # noqa: F401
from lsam.notation import model

__all__ = ["model"]
