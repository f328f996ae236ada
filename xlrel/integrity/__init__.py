"""Pressure equipment: thickness, API 581 risk, and corroded pipelines. US customary units throughout."""
