"""The numbers in a page's charts."""

import base64
import json

import numpy as np
import plotly.graph_objects as go


def decoded(item):
    return np.frombuffer(base64.b64decode(item["bdata"]), item["dtype"]) if "bdata" in item else item


def figures(app):
    """Each chart's data and layout, by its name."""
    specs = {chart.proto.alt: json.loads(chart.proto.spec, object_hook=decoded) for chart in app.get("plotly_chart")}
    for spec in specs.values():
        go.Figure(spec)  # the pages skip Plotly's own checks
    return specs


def traces(app, name):
    return {trace.get("name", ""): trace for trace in figures(app)[name]["data"]}
