"""Operating history: cleaning a log, weighing its readings in time, and smoothing it for show."""
