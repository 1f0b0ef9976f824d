"""Lays out the views for judging the selected estimator's result."""
import sys

import stress_recovery

try:
    stress_recovery.qa_view()
except (ValueError, stress_recovery.FilterError) as error:
    sys.stderr.write(f"Stress Recovery QA: {error}\n")
