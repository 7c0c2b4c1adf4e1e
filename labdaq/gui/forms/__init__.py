"""Forms made from declared models."""

from labdaq.gui.forms.form import Form

__all__ = ["Form"]
