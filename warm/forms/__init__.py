"""The way from a form to a request, and from the request's problems back to the form.

A form only carries text. What is valid is for the request's pydantic model to say.
"""

from warm.forms.base import Renderer, RequestForm, read_inputs
from warm.forms.fields import NumberField

__all__ = ["NumberField", "Renderer", "RequestForm", "read_inputs"]
