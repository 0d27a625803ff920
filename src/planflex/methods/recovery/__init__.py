"""From a run whose world has changed to a proved plan for the rest.

See docs/explanation/recovery-method.md.
"""

from planflex.methods.recovery.recoverer import Recoverer
from planflex.methods.recovery.situation import Recovery, Situation

__all__ = ["Recoverer", "Recovery", "Situation"]
