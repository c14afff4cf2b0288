"""The eleven aspects of wellbeing (section 2), one to a module."""

from lsam.aspects import (  # noqa: F401
    civic_engagement,
    economic,
    education,
    environment,
    health,
    housing,
    jobs,
    life_satisfaction,
    safety,
    social_connection,
    work_life,
)
