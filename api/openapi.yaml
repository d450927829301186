openapi: 3.1.0
info:
  title: elasticad
  version: 1.0.0
paths: {}
