"""Lets templates draw a result's charts."""

from django import template

from scenarios.reports import charts, trace

register = template.Library()
register.simple_tag(charts.totals_chart)
register.simple_tag(charts.breakdown_chart)
register.simple_tag(trace.factor_url)
