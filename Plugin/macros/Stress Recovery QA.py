"""Lays out the views for judging the selected estimator's result."""
import stress_recovery

stress_recovery.qa_view()
