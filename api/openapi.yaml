openapi: 3.1.0
info:
  title: elasticad
  version: 1.1.0
  summary: Turns designed curves into Euler elasticae, the shapes that a bent blade or strip really takes.
  description: |
    Lengths are in the input's unit, and angles in radians unless a name ends in `_deg`.

    **A 200 means that every promise holds.** The same request gives the same bytes, from any route or worker.
    Numbers are finite, and read back as the doubles that were computed; what is undefined is `null`.

    In a request, an unknown, repeated or mistyped field is an error that names it, and `null` means "not given".
    Later releases may add fields to answers, so clients should pass over those that they do not know.

    Bodies may be sent with `Content-Encoding: gzip`, and are compressed for `Accept-Encoding: gzip`. Size limits
    apply to the unpacked bytes. Any route answers 405 `method_not_allowed` to a method that is not listed here.
servers:
  - url: /
    description: The daemon that serves this file.
security:
  - {}
  - token: []
tags:
  - {name: Fitting, description: From curves and surfaces to elasticae.}
  - {name: Blades, description: Elasticae from their physics.}
  - {name: Jobs, description: Batches that are stored and outlive a connection or a restart.}
  - {name: Service, description: Probes and documents. These need no token.}

paths:
  /v1/fit:
    post:
      operationId: fit
      tags: [Fitting]
      summary: Fit one curve or drawing
      description: |
        The body is a JSON request or a file. Where the media type says nothing, as with curl's default, the
        content tells the format. A file's options go in the query. They may also stand beside a JSON body; one
        that has a different value in each place is an error.
      parameters:
        - $ref: '#/components/parameters/RequestId'
        - $ref: '#/components/parameters/tolerance'
        - $ref: '#/components/parameters/pieces'
        - $ref: '#/components/parameters/ends'
        - $ref: '#/components/parameters/norm'
        - $ref: '#/components/parameters/method'
        - $ref: '#/components/parameters/continuity'
        - $ref: '#/components/parameters/corner_angle_deg'
        - $ref: '#/components/parameters/min_length'
        - $ref: '#/components/parameters/max_length'
        - $ref: '#/components/parameters/max_curvature'
        - $ref: '#/components/parameters/no_inflection'
        - $ref: '#/components/parameters/stable'
        - $ref: '#/components/parameters/blade_length'
        - $ref: '#/components/parameters/stiffness'
        - $ref: '#/components/parameters/samples'
        - $ref: '#/components/parameters/beziers'
        - $ref: '#/components/parameters/inspect'
        - $ref: '#/components/parameters/timeout_ms'
        - name: format
          in: query
          description: The answer's format. Without it `Accept` decides, and JSON where that names none of them.
          schema: {type: string, enum: [json, svg, dxf, csv]}
        - name: overlay
          in: query
          description: For SVG output, also draw the input and mark the joints.
          schema: {type: boolean, default: false}
        - name: csv
          in: query
          description: For CSV output, what a row is.
          schema: {type: string, enum: [pieces, points], default: pieces}
        - name: dxf
          in: query
          description: For DXF output, the release. `r12` holds only polylines of lines and tangent arcs, within the tolerance.
          schema: {type: string, enum: [r2007, r12], default: r2007}
        - $ref: '#/components/parameters/units'
        - $ref: '#/components/parameters/heal'
        - $ref: '#/components/parameters/layer'
        - name: id
          in: query
          description: Echoed as a string.
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              anyOf:
                - $ref: '#/components/schemas/FitRequest'
                - $ref: '#/components/schemas/FileRequest'
            examples:
              bezier:
                summary: One piece for one Bézier segment
                value: {id: rib-12, curve: {type: bezier, points: [[0, 0], [1, 2], [3, 2], [4, 0]]}}
              outline:
                summary: The fewest pieces within a tolerance
                value:
                  curve: {type: svg_path, d: M0 0 C20 40 60 -40 80 0 L80 40 A40 40 0 0 1 0 40 Z}
                  tolerance: 0.1
                  beziers: true
              blade:
                summary: Clamp poses for a real blade
                value:
                  curve: {type: points, points: [[0, 0], [100, 30], [200, 42], [300, 35], [400, 5]]}
                  tolerance: 1
                  limits: {stable: true, max_curvature: 0.01}
                  blade: {length: 600, stiffness: 20000}
              nurbs:
                summary: A quarter circle as a rational curve
                value:
                  curve:
                    type: nurbs
                    degree: 2
                    points: [[1, 0], [1, 1], [0, 1]]
                    weights: [1, 0.7071067811865476, 1]
          image/svg+xml:
            schema: {type: string}
            example: <svg xmlns="http://www.w3.org/2000/svg"><path id="rib" d="M0 0C10 20 30 20 40 0"/></svg>
          image/vnd.dxf:
            schema: {type: string}
          text/csv:
            schema: {type: string}
            example: "x,y\n0,0\n1,0.6\n2,0.8\n3,0.6\n4,0\n"
          text/plain:
            schema: {type: string, description: 'Any of the other formats, told by its content.'}
          multipart/form-data:
            schema: {$ref: '#/components/schemas/FileForm'}
      responses:
        '200':
          description: The pieces. JSON keeps the source's y direction; the other formats show the same picture.
          headers:
            X-Request-Id: {$ref: '#/components/headers/RequestId'}
            Server-Timing: {$ref: '#/components/headers/ServerTiming'}
            X-Elastica-Warnings:
              description: How many warnings there are, where there are any.
              schema: {type: integer, minimum: 1}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/FitAnswer'}
              example:
                id: edge
                units: null
                max_deviation: 0
                warnings: []
                paths:
                  - name: null
                    closed: false
                    max_deviation: 0
                    pieces:
                      - kind: line
                        params: null
                        start: {point: [0, 0], angle: 0, curvature: 0}
                        end: {point: [4, 0], angle: 0, curvature: 0}
                        length: 4
                        force: [0, 0]
                        span: [0, 1]
                        joint: null
                        residuals: {r1: null, r2: null, r3: null, r4_initial: null, r4: 0, max_deviation: 0}
                        solver: {name: closed_form, iterations: 0, converged: true}
                        bending_energy: 0
                        max_curvature: 0
                        inflections: 0
                        stable: true
                        points: [[0, 0], [2, 0], [4, 0]]
            image/svg+xml:
              schema: {type: string}
            image/vnd.dxf:
              schema: {type: string}
            text/csv:
              schema: {type: string}
        '400': {$ref: '#/components/responses/Malformed'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedMediaType'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/WorkerFailed'}
        '503': {$ref: '#/components/responses/Unavailable'}
        '504': {$ref: '#/components/responses/Timeout'}

  /v1/surface:
    post:
      operationId: surface
      tags: [Fitting]
      summary: Cut a surface into strips that a blade sweeps
      description: |
        A family of planes cuts the surface, and each strip has one elastica in each plane. Between two sections, mix
        the piece's ends, the plane's normal and the shape (m, a, b) linearly, where m is the curvature and (a, b)
        the force at the piece's middle, in the frame of its tangent and at length 1. `max_deviation`, the creases
        and the limits hold on the surface that this sweeps.
      parameters:
        - $ref: '#/components/parameters/RequestId'
        - $ref: '#/components/parameters/tolerance'
        - $ref: '#/components/parameters/corner_angle_deg'
        - $ref: '#/components/parameters/direction'
        - $ref: '#/components/parameters/crease_angle_deg'
        - $ref: '#/components/parameters/max_step'
        - $ref: '#/components/parameters/min_length'
        - $ref: '#/components/parameters/max_length'
        - $ref: '#/components/parameters/max_curvature'
        - $ref: '#/components/parameters/no_inflection'
        - $ref: '#/components/parameters/stable'
        - $ref: '#/components/parameters/blade_length'
        - $ref: '#/components/parameters/stiffness'
        - $ref: '#/components/parameters/samples'
        - $ref: '#/components/parameters/beziers'
        - $ref: '#/components/parameters/inspect'
        - $ref: '#/components/parameters/timeout_ms'
        - name: format
          in: query
          description: The answer's format. Without it `Accept` decides, and JSON where that names none of them.
          schema: {type: string, enum: [json, csv, obj]}
        - name: csv
          in: query
          description: For CSV output, whether a row is a piece with its clamps, or a point.
          schema: {type: string, enum: [pieces, points], default: pieces}
        - name: id
          in: query
          description: Echoed as a string.
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SurfaceRequest'}
            examples:
              grid:
                summary: A saddle through nine points, with clamp poses
                value:
                  surface:
                    type: grid
                    points:
                      - [[0, 0, 0], [0, 400, 90], [0, 800, 0]]
                      - [[500, 0, -80], [500, 400, 0], [500, 800, -80]]
                      - [[1000, 0, 0], [1000, 400, 90], [1000, 800, 0]]
                  tolerance: 0.5
                  blade: {length: 1000, stiffness: 90000}
              nurbs:
                summary: A quarter cylinder, cut by planes across its axis
                value:
                  surface:
                    type: nurbs
                    degree: [1, 2]
                    points: [[[1, 0, 0], [1, 1, 0], [0, 1, 0]], [[1, 0, 2], [1, 1, 2], [0, 1, 2]]]
                    weights: [[1, 0.7071067811865476, 1], [1, 0.7071067811865476, 1]]
                  tolerance: 0.001
                  direction: [0, 0, 1]
          multipart/form-data:
            schema: {$ref: '#/components/schemas/FileForm'}
      responses:
        '200':
          description: The strips, a table of their sections and clamps, or the swept mesh.
          headers:
            X-Request-Id: {$ref: '#/components/headers/RequestId'}
            Server-Timing: {$ref: '#/components/headers/ServerTiming'}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/SurfaceAnswer'}
            text/csv:
              schema: {type: string}
            model/obj:
              schema: {type: string}
        '400': {$ref: '#/components/responses/Malformed'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedMediaType'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/WorkerFailed'}
        '503': {$ref: '#/components/responses/Unavailable'}
        '504': {$ref: '#/components/responses/Timeout'}

  /v1/cut:
    post:
      operationId: cut
      tags: [Fitting]
      summary: Split a design into blocks of foam, each cut in one sweep
      description: |
        The design is a surface, a profile that is drawn out along z, or a file. The answer has the fewest
        rectangular blocks that were found. In each, one of the shop's blades spans the block, with both ends in
        the air, and leaves the design standing within `tolerance`. Between two sections, mix the piece as for
        `/v1/surface`, and keep the share of the blade's spare length that comes before it. A 422 has the
        `location` of the fault, and as `best` the blocks that could be cut.
      parameters:
        - $ref: '#/components/parameters/RequestId'
        - $ref: '#/components/parameters/tolerance'
        - $ref: '#/components/parameters/corner_angle_deg'
        - {name: crease_angle_deg, in: query, schema: {$ref: '#/components/schemas/CutOptions/properties/crease_angle_deg'}}
        - $ref: '#/components/parameters/max_step'
        - $ref: '#/components/parameters/min_length'
        - $ref: '#/components/parameters/max_length'
        - $ref: '#/components/parameters/max_curvature'
        - $ref: '#/components/parameters/no_inflection'
        - $ref: '#/components/parameters/stable'
        - {name: limits.max_tilt_deg, in: query, schema: {$ref: '#/components/schemas/CutLimits/properties/max_tilt_deg'}}
        - {name: stock.keep, in: query, explode: false, schema: {$ref: '#/components/schemas/Stock/properties/keep'}}
        - {name: stock.max_size, in: query, explode: false, schema: {$ref: '#/components/schemas/Stock/properties/max_size'}}
        - {name: stock.kerf, in: query, schema: {$ref: '#/components/schemas/Stock/properties/kerf'}}
        - {name: stock.clearance, in: query, schema: {$ref: '#/components/schemas/Stock/properties/clearance'}}
        - {name: stock.depth, in: query, schema: {$ref: '#/components/schemas/Stock/properties/depth'}}
        - {name: blade.lengths, in: query, explode: false, schema: {$ref: '#/components/schemas/CutBlades/properties/lengths'}}
        - $ref: '#/components/parameters/blade_length'
        - $ref: '#/components/parameters/stiffness'
        - {name: frames, in: query, schema: {$ref: '#/components/schemas/CutOptions/properties/frames'}}
        - {name: feed_rate, in: query, schema: {$ref: '#/components/schemas/CutOptions/properties/feed_rate'}}
        - $ref: '#/components/parameters/samples'
        - $ref: '#/components/parameters/beziers'
        - $ref: '#/components/parameters/inspect'
        - $ref: '#/components/parameters/timeout_ms'
        - $ref: '#/components/parameters/units'
        - $ref: '#/components/parameters/heal'
        - $ref: '#/components/parameters/layer'
        - name: format
          in: query
          description: |
            The answer's format. Without it `Accept` decides, and JSON where that names none of them. `html`, a
            sheet to print for the shop, is given only when it is named here.
          schema: {type: string, enum: [json, csv, obj, stl, html]}
        - name: csv
          in: query
          description: For CSV output, whether a row is a section with its clamps, or a point.
          schema: {type: string, enum: [pieces, points], default: pieces}
        - {name: id, in: query, description: Echoed as a string., schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              anyOf:
                - $ref: '#/components/schemas/CutRequest'
                - $ref: '#/components/schemas/CutFileRequest'
            examples:
              profile:
                summary: A profile, 400 deep, with the foam kept below it
                value:
                  curve: {type: bezier, points: [[0, 0], [250, 260], [450, -220], [800, 60]]}
                  tolerance: 0.5
                  blade: {lengths: [700, 1100], stiffness: 90000}
                  stock: {keep: [0, -1], max_size: [1200, 1000, 600], depth: 400, kerf: 1.5}
                  samples: 0
              surface:
                summary: A saddle through nine points
                value:
                  surface:
                    type: grid
                    points:
                      - [[0, 0, 0], [0, 400, 90], [0, 800, 0]]
                      - [[500, 0, -80], [500, 400, 0], [500, 800, -80]]
                      - [[1000, 0, 0], [1000, 400, 90], [1000, 800, 0]]
                  tolerance: 1
                  blade: {lengths: [700, 1100, 1500]}
                  limits: {max_curvature: 0.008}
                  stock: {keep: [0, 0, -1], max_size: [1200, 1000, 600], kerf: 1.5, clearance: 20}
                  samples: 0
          image/svg+xml:
            schema: {type: string, description: A profile of one open path.}
          image/vnd.dxf:
            schema: {type: string, description: A profile of one open path.}
          text/csv:
            schema: {type: string, description: A profile as a table of points.}
          model/stl:
            schema: {type: string, description: 'A mesh, as text or binary. A model is known by its content, whatever its type.'}
          model/obj:
            schema: {type: string, description: A mesh.}
          model/step:
            schema: {type: string, description: 'A CAD file. It needs the package elastica-cad, as IGES does.'}
          model/iges:
            schema: {type: string, description: A CAD file.}
          application/octet-stream:
            schema: {type: string, description: 'Any of these files, or a PLY mesh.'}
          multipart/form-data:
            schema: {$ref: '#/components/schemas/FileForm'}
      responses:
        '200':
          description: The blocks, a table of their sections or frames, the cut blocks as closed solids, or the shop sheet.
          headers:
            X-Request-Id: {$ref: '#/components/headers/RequestId'}
            Server-Timing: {$ref: '#/components/headers/ServerTiming'}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/CutAnswer'}
            text/csv:
              schema: {type: string}
            model/obj:
              schema: {type: string}
            model/stl:
              schema: {type: string}
            text/html:
              schema: {type: string}
        '400': {$ref: '#/components/responses/Malformed'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedMediaType'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/WorkerFailed'}
        '503': {$ref: '#/components/responses/Unavailable'}
        '504': {$ref: '#/components/responses/Timeout'}

  /v1/batch:
    post:
      operationId: batch
      tags: [Fitting]
      summary: Fit many curves or surfaces, and stream the results back in order
      description: |
        One bad item fails alone. The query takes the items' options, spelt as for `/v1/fit` and `/v1/surface`, and
        they act as `defaults`. Results are `{"results": […]}` for `{"items": […]}`, and otherwise NDJSON.
      parameters:
        - $ref: '#/components/parameters/RequestId'
      requestBody: {$ref: '#/components/requestBodies/Batch'}
      responses:
        '200':
          description: A result for each item.
          headers:
            X-Elastica-Items:
              description: How many results will come. With fewer, the stream was cut off.
              required: true
              schema: {type: integer, minimum: 0}
            X-Request-Id: {$ref: '#/components/headers/RequestId'}
          content:
            application/x-ndjson:
              schema: {$ref: '#/components/schemas/ResultLines'}
            application/json:
              schema: {$ref: '#/components/schemas/BatchAnswer'}
        '400': {$ref: '#/components/responses/Malformed'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedMediaType'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/WorkerFailed'}
        '503': {$ref: '#/components/responses/Unavailable'}
        '507': {$ref: '#/components/responses/StorageFull'}

  /v1/jobs:
    post:
      operationId: submitJob
      tags: [Jobs]
      summary: Store a batch, to be worked off
      description: The body and the query are those of `/v1/batch`, and so are the results, byte for byte.
      parameters:
        - $ref: '#/components/parameters/RequestId'
        - name: Idempotency-Key
          in: header
          description: Makes a repeated submission the same job. The same key with another body is a conflict.
          schema: {type: string, pattern: '^[!-~]{1,255}$'}
      requestBody: {$ref: '#/components/requestBodies/Batch'}
      responses:
        '202':
          description: The job is on disk.
          headers:
            Location:
              description: The job's address.
              required: true
              schema: {type: string, format: uri-reference}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Job'}
        '400': {$ref: '#/components/responses/Malformed'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '409': {$ref: '#/components/responses/Conflict'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedMediaType'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/WorkerFailed'}
        '503': {$ref: '#/components/responses/Unavailable'}
        '507': {$ref: '#/components/responses/StorageFull'}

  /v1/jobs/{id}:
    parameters:
      - $ref: '#/components/parameters/JobId'
    get:
      operationId: getJob
      tags: [Jobs]
      summary: See a job's progress
      responses:
        '200':
          description: The job.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Job'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
    delete:
      operationId: deleteJob
      tags: [Jobs]
      summary: Cancel a job, and delete it with its results
      responses:
        '204': {description: The job is gone.}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /v1/jobs/{id}/results:
    get:
      operationId: getJobResults
      tags: [Jobs]
      summary: Read a job's results, also while it runs
      parameters:
        - $ref: '#/components/parameters/JobId'
        - name: from
          in: query
          description: The index to resume at.
          schema: {type: integer, minimum: 0, default: 0}
      responses:
        '200':
          description: The unbroken run of results that are stored so far. It may be empty.
          content:
            application/x-ndjson:
              schema: {$ref: '#/components/schemas/ResultLines'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /v1/evaluate:
    post:
      operationId: evaluate
      tags: [Blades]
      summary: Work out a piece from its definition
      parameters:
        - $ref: '#/components/parameters/RequestId'
        - $ref: '#/components/parameters/blade_length'
        - $ref: '#/components/parameters/stiffness'
        - $ref: '#/components/parameters/samples'
        - $ref: '#/components/parameters/beziers'
        - $ref: '#/components/parameters/timeout_ms'
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/EvaluateRequest'}
            examples:
              params:
                summary: From the seven parameters
                value: {params: {k: 0.7, s0: 0, ell: 3, scale: 10, phi: 0, x0: 0, y0: 0}}
              start:
                summary: From its start, length and force
                value: {start: {point: [0, 0], angle: 0.5, curvature: -0.1}, length: 10, force: [0.05, 0]}
      responses:
        '200':
          description: The piece. It was fitted to nothing, so its `span`, `joint` and `residuals` are null.
          headers:
            X-Request-Id: {$ref: '#/components/headers/RequestId'}
            Server-Timing: {$ref: '#/components/headers/ServerTiming'}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/EvaluateAnswer'}
        '400': {$ref: '#/components/responses/Malformed'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedMediaType'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/WorkerFailed'}
        '503': {$ref: '#/components/responses/Unavailable'}
        '504': {$ref: '#/components/responses/Timeout'}

  /v1/solve:
    post:
      operationId: solve
      tags: [Blades]
      summary: Find the shapes that a blade takes between two clamps
      parameters:
        - $ref: '#/components/parameters/RequestId'
        - $ref: '#/components/parameters/stiffness'
        - $ref: '#/components/parameters/samples'
        - $ref: '#/components/parameters/beziers'
        - $ref: '#/components/parameters/timeout_ms'
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SolveRequest'}
            example: {start: {point: [0, 0], angle: 0}, end: {point: [90, 0], angle: 0}, length: 100}
      responses:
        '200':
          description: The stable shapes, least energy first.
          headers:
            X-Request-Id: {$ref: '#/components/headers/RequestId'}
            Server-Timing: {$ref: '#/components/headers/ServerTiming'}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/SolveAnswer'}
        '400': {$ref: '#/components/responses/Malformed'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedMediaType'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/WorkerFailed'}
        '503': {$ref: '#/components/responses/Unavailable'}
        '504': {$ref: '#/components/responses/Timeout'}

  /v1/spline:
    post:
      operationId: spline
      tags: [Blades]
      summary: Bend a batten through points
      description: |
        A batten is a thin strip that slides freely through fixed points, its ducks. Where they turn so sharply
        that it slides out, the 422 is `not_converged`, and its `pointer` names the point after which it does.
      parameters:
        - $ref: '#/components/parameters/RequestId'
        - $ref: '#/components/parameters/units'
        - $ref: '#/components/parameters/samples'
        - $ref: '#/components/parameters/beziers'
        - $ref: '#/components/parameters/inspect'
        - $ref: '#/components/parameters/timeout_ms'
        - name: format
          in: query
          description: The answer's format. Without it `Accept` decides, and JSON where that names none of them.
          schema: {type: string, enum: [json, svg, dxf, csv]}
        - name: overlay
          in: query
          description: For SVG output, also draw the input and mark the joints.
          schema: {type: boolean, default: false}
        - name: csv
          in: query
          description: For CSV output, what a row is.
          schema: {type: string, enum: [pieces, points], default: pieces}
        - name: dxf
          in: query
          description: For DXF output, the release. `r12` holds only polylines of lines and tangent arcs, within the tolerance.
          schema: {type: string, enum: [r2007, r12], default: r2007}
        - {name: id, in: query, description: Echoed as a string., schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SplineRequest'}
            examples:
              sheer:
                summary: Clamped at the start, with the force on each duck
                value:
                  points: [[0, 0], [300, 140], [650, 90], [900, 10], [1200, 120]]
                  start_angle: 0.9
                  stiffness: 2000000
              ring:
                summary: A closed batten
                value: {points: [[0, 0], [300, -90], [500, 40], [260, 200]], closed: true}
      responses:
        '200':
          description: One path, with a piece from each point to the next, and the `ducks`.
          headers:
            X-Request-Id: {$ref: '#/components/headers/RequestId'}
            Server-Timing: {$ref: '#/components/headers/ServerTiming'}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/FitAnswer'}
            image/svg+xml:
              schema: {type: string}
            image/vnd.dxf:
              schema: {type: string}
            text/csv:
              schema: {type: string}
        '400': {$ref: '#/components/responses/Malformed'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedMediaType'}
        '422': {$ref: '#/components/responses/Unprocessable'}
        '500': {$ref: '#/components/responses/WorkerFailed'}
        '503': {$ref: '#/components/responses/Unavailable'}
        '504': {$ref: '#/components/responses/Timeout'}

  /health:
    get:
      operationId: health
      tags: [Service]
      summary: Whether the daemon is alive
      security: []
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema: {type: object, required: [status], properties: {status: {type: string, const: ok}}}
        4XX: {$ref: '#/components/responses/Refused'}

  /ready:
    get:
      operationId: ready
      tags: [Service]
      summary: Whether the daemon is taking work
      security: []
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema: {type: object, required: [status], properties: {status: {type: string, const: ready}}}
        4XX: {$ref: '#/components/responses/Refused'}
        '503': {$ref: '#/components/responses/Unavailable'}

  /metrics:
    get:
      operationId: metrics
      tags: [Service]
      summary: Metrics for Prometheus
      security: []
      responses:
        '200':
          description: The text exposition format.
          content:
            text/plain:
              schema: {type: string}
        4XX: {$ref: '#/components/responses/Refused'}

  /openapi.yaml:
    get:
      operationId: openapi
      tags: [Service]
      summary: The specification as YAML
      security: []
      responses:
        '200':
          description: The specification.
          content:
            application/yaml:
              schema: {type: string}
        4XX: {$ref: '#/components/responses/Refused'}

  /openapi.json:
    get:
      operationId: openapiJson
      tags: [Service]
      summary: The specification as JSON
      security: []
      responses:
        '200':
          description: The same as `/openapi.yaml`.
          content:
            application/json:
              schema: {type: object}
        4XX: {$ref: '#/components/responses/Refused'}

  /docs:
    get:
      operationId: docs
      tags: [Service]
      summary: The reference as a page
      security: []
      responses:
        '200':
          description: A page that is made from the specification, and sends its examples to this daemon.
          content:
            text/html:
              schema: {type: string}
        4XX: {$ref: '#/components/responses/Refused'}

  /:
    get:
      operationId: playground
      tags: [Service]
      summary: The playground
      security: []
      responses:
        '200':
          description: A page for trying fits. Its files are under `/playground/`.
          content:
            text/html:
              schema: {type: string}
        4XX: {$ref: '#/components/responses/Refused'}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed for `/v1/*` where the daemon runs with `--token-file`.

  headers:
    RequestId:
      description: The request's name in the log. It is the client's, where that sent one.
      schema: {type: string}
    ServerTiming:
      description: Milliseconds spent in `queue`, `parse`, `solve` and `print`.
      schema: {type: string}

  parameters:
    RequestId:
      {name: X-Request-Id, in: header, description: A name for this request in the log., schema: {type: string}}
    JobId: {name: id, in: path, required: true, description: As the submission gave it., schema: {type: string}}
    tolerance: {name: tolerance, in: query, schema: {$ref: '#/components/schemas/FitOptions/properties/tolerance'}}
    pieces: {name: pieces, in: query, schema: {$ref: '#/components/schemas/FitOptions/properties/pieces'}}
    ends: {name: ends, in: query, schema: {$ref: '#/components/schemas/FitOptions/properties/ends'}}
    norm: {name: norm, in: query, schema: {$ref: '#/components/schemas/FitOptions/properties/norm'}}
    method: {name: method, in: query, schema: {$ref: '#/components/schemas/FitOptions/properties/method'}}
    continuity: {name: continuity, in: query, schema: {$ref: '#/components/schemas/FitOptions/properties/continuity'}}
    corner_angle_deg:
      {name: corner_angle_deg, in: query, schema: {$ref: '#/components/schemas/FitOptions/properties/corner_angle_deg'}}
    direction:
      {name: direction, in: query, description: '`u`, `v`, or a vector as `0,0,1`.', schema: {type: string}}
    crease_angle_deg:
      {name: crease_angle_deg, in: query, schema: {$ref: '#/components/schemas/SweepOptions/properties/crease_angle_deg'}}
    max_step: {name: max_step, in: query, schema: {$ref: '#/components/schemas/SweepOptions/properties/max_step'}}
    inspect: {name: inspect, in: query, schema: {$ref: '#/components/schemas/FitOptions/properties/inspect'}}
    min_length: {name: limits.min_length, in: query, schema: {$ref: '#/components/schemas/Limits/properties/min_length'}}
    max_length: {name: limits.max_length, in: query, schema: {$ref: '#/components/schemas/Limits/properties/max_length'}}
    max_curvature:
      {name: limits.max_curvature, in: query, schema: {$ref: '#/components/schemas/Limits/properties/max_curvature'}}
    no_inflection:
      {name: limits.no_inflection, in: query, schema: {$ref: '#/components/schemas/Limits/properties/no_inflection'}}
    stable: {name: limits.stable, in: query, schema: {$ref: '#/components/schemas/Limits/properties/stable'}}
    blade_length: {name: blade.length, in: query, schema: {$ref: '#/components/schemas/BladeOptions/properties/length'}}
    stiffness: {name: blade.stiffness, in: query, schema: {$ref: '#/components/schemas/Stiffness'}}
    samples: {name: samples, in: query, schema: {$ref: '#/components/schemas/CommonOptions/properties/samples'}}
    beziers: {name: beziers, in: query, schema: {$ref: '#/components/schemas/CommonOptions/properties/beziers'}}
    timeout_ms: {name: timeout_ms, in: query, schema: {$ref: '#/components/schemas/CommonOptions/properties/timeout_ms'}}
    units:
      name: units
      in: query
      description: |
        What one of the input's numbers is, whatever the file says. The answer is then in millimetres. Where the
        input has a unit, a length in the query may have one too, as in `tolerance=0.1mm`.
      schema: {type: string, enum: [mm, cm, m, in, ft, pt, px]}
    heal:
      name: heal
      in: query
      description: |
        For SVG and DXF input, the widest gap that is closed, and the distance within which a curve counts as
        drawn twice. The default is half the tolerance. Giving it also lets SVG elements of different `id` join.
        0 turns healing off, and only DXF entities that touch are joined.
      schema: {type: number, minimum: 0}
    layer:
      name: layer
      in: query
      description: For SVG and DXF input, read only these layers. Repeat it, or separate the names with commas.
      schema: {type: array, items: {type: string}}

  requestBodies:
    Batch:
      required: true
      description: Where the media type does not say NDJSON, the first object's fields tell the form.
      content:
        application/x-ndjson:
          schema: {type: string, description: One request a line as in `items`. Blank lines are passed over.}
          example: |
            {"id": 1, "curve": {"type": "bezier", "points": [[0, 0], [1, 2], [3, 2], [4, 0]]}}
            {"id": 2, "curve": {"type": "bezier", "points": [[0, 0], [1, 1], [3, -1], [4, 0]]}, "samples": 0}
        application/json:
          schema: {$ref: '#/components/schemas/BatchRequest'}
          example:
            defaults: {tolerance: 0.01, method: fast}
            items:
              - {id: 1, curve: {type: bezier, points: [[0, 0], [1, 2], [3, 2], [4, 0]]}}
              - {id: 2, curve: {type: polyline, points: [[0, 0], [4, 0], [4, 3]], closed: true}}
        multipart/form-data:
          schema:
            description: Options may stand in other parts, spelt as in the query.
            type: object
            required: [file]
            properties:
              file:
                description: |
                  Each drawing or model is an item, whose `id` is the file's name. A file of requests adds its items.
                type: array
                items: {type: string, contentMediaType: application/octet-stream}
        application/octet-stream:
          schema: {type: string, description: 'A drawing or a model, which is one item.'}

  responses:
    Malformed:
      description: '`malformed`: the body is not the JSON, SVG, DXF or table that it is taken for.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
          example:
            type: urn:elastica:problem:malformed
            title: The body cannot be read
            status: 400
            code: malformed
            detail: "not valid JSON at line 1, column 10: expected a value, but the text ends"
            line: 1
    Unauthorized:
      description: '`unauthorized`: the token is missing or wrong.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Forbidden:
      description: "`forbidden`: `Origin` is neither the daemon's own nor one of its `--cors-origin`."
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    NotFound:
      description: '`not_found`: there is no such job, or it has expired.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Conflict:
      description: '`conflict`: the key was used with another body.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    TooLarge:
      description: |
        `too_large`. Each limit is a flag of the daemon. By default a fit takes 16 MiB and 200,000 points, a cut
        256 MiB and 10,000,000 triangles, a batch or job 256 MiB, and an answer holds 50,000 pieces and 2,000,000 points.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    UnsupportedMediaType:
      description: '`unsupported_media_type`: a format or content encoding that is not read, such as DWG.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Unprocessable:
      description: |
        `invalid` for a wrong field or value. `tolerance_not_met`, `limits_not_met` or `not_converged` where a
        promise cannot be kept; a fit then has its best attempt under `best`.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
          example:
            type: urn:elastica:problem:invalid
            title: The request is not valid
            status: 422
            code: invalid
            detail: tolerence is not a known field; did you mean "tolerance"?
            pointer: /tolerence
            id: rib-12
    WorkerFailed:
      description: '`worker_failed`: the request ended each worker that tried it.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Unavailable:
      description: '`busy` (the queue is full, or the database of jobs is down) or `shutting_down`. Try again.'
      headers:
        Retry-After:
          description: Seconds to wait.
          required: true
          schema: {type: integer}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Timeout:
      description: '`timeout`: `timeout_ms` ran out.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    StorageFull:
      description: '`storage_full`: the disk or the quota has no room.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Refused:
      description: '`method_not_allowed`, or `malformed` for a request that breaks the rules of HTTP.'
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}

  schemas:
    Id:
      description: Echoed exactly as it was written, also in errors.
      type: [string, number, 'null']
    Pair:
      type: array
      items: {type: number}
      minItems: 2
      maxItems: 2
    Points:
      type: array
      items: {$ref: '#/components/schemas/Pair'}
    InputPoint:
      description: A third coordinate is accepted where it is the same for all the points of a curve.
      oneOf:
        - {type: array, items: {type: number}, minItems: 2, maxItems: 3}
        - type: object
          required: [x, y]
          additionalProperties: false
          properties: {x: {type: number}, y: {type: number}, z: {type: [number, 'null']}}
    InputPoints:
      type: array
      items: {$ref: '#/components/schemas/InputPoint'}
      minItems: 2

    Curve:
      oneOf:
        - $ref: '#/components/schemas/BezierCurve'
        - $ref: '#/components/schemas/PolylineCurve'
        - $ref: '#/components/schemas/PointsCurve'
        - $ref: '#/components/schemas/NurbsCurve'
        - $ref: '#/components/schemas/SvgPathCurve'
    BezierCurve:
      description: One Bézier segment.
      type: object
      required: [type, points]
      additionalProperties: false
      properties:
        type: {type: string, const: bezier}
        points: {type: array, items: {$ref: '#/components/schemas/InputPoint'}, minItems: 2, maxItems: 32}
    PolylineCurve:
      description: The straight chords, as drawn.
      type: object
      required: [type, points]
      additionalProperties: false
      properties:
        type: {type: string, const: polyline}
        points: {$ref: '#/components/schemas/InputPoints'}
        closed: {type: [boolean, 'null'], default: false}
    PointsCurve:
      description: A smooth curve through samples, such as a scan or an airfoil table, broken at corners.
      type: object
      required: [type, points]
      additionalProperties: false
      properties:
        type: {type: string, const: points}
        points: {$ref: '#/components/schemas/InputPoints'}
        closed: {type: [boolean, 'null'], default: false}
    NurbsCurve:
      description: Clamped or not. It is closed if it ends where it starts.
      type: object
      required: [type, degree, points]
      additionalProperties: false
      properties:
        type: {type: string, const: nurbs}
        degree: {type: integer, minimum: 1}
        points: {$ref: '#/components/schemas/InputPoints'}
        knots:
          description: As many as the points, plus the degree, plus 1. Clamped and uniform by default.
          type: [array, 'null']
          items: {type: number}
        weights:
          description: One for each point.
          type: [array, 'null']
          items: {type: number, exclusiveMinimum: 0}
    SvgPathCurve:
      description: SVG path data, whose y points down. Each subpath is a path.
      type: object
      required: [type, d]
      additionalProperties: false
      properties:
        type: {type: string, const: svg_path}
        d: {type: string}

    Triple:
      type: array
      items: {type: number}
      minItems: 3
      maxItems: 3
    SpacePoint:
      oneOf:
        - $ref: '#/components/schemas/Triple'
        - type: object
          required: [x, y, z]
          additionalProperties: false
          properties: {x: {type: number}, y: {type: number}, z: {type: number}}
    PointRows:
      description: Rows of equal length. u runs from row to row, and v along a row.
      type: array
      minItems: 2
      items: {type: array, items: {$ref: '#/components/schemas/SpacePoint'}, minItems: 2}
    Surface:
      oneOf:
        - $ref: '#/components/schemas/GridSurface'
        - $ref: '#/components/schemas/NurbsSurface'
    GridSurface:
      description: The bicubic spline through the points.
      type: object
      required: [type, points]
      additionalProperties: false
      properties:
        type: {type: string, const: grid}
        points: {$ref: '#/components/schemas/PointRows'}
    NurbsSurface:
      description: One untrimmed patch, clamped or not.
      type: object
      required: [type, degree, points]
      additionalProperties: false
      properties:
        type: {type: string, const: nurbs}
        degree:
          description: In u and in v, or one for both.
          oneOf:
            - {type: integer, minimum: 1, maximum: 15}
            - {type: array, items: {type: integer, minimum: 1, maximum: 15}, minItems: 2, maxItems: 2}
        points: {$ref: '#/components/schemas/PointRows'}
        knots:
          description: |
            Those in u and those in v, each as many as the points that way, plus the degree, plus 1. Clamped and
            uniform by default.
          type: [array, 'null']
          items: {type: [array, 'null'], items: {type: number}}
          minItems: 2
          maxItems: 2
        weights:
          description: Rows like those of the points.
          type: [array, 'null']
          items: {type: array, items: {type: number, exclusiveMinimum: 0}}

    Limits:
      description: |
        What each piece must obey. With a blade's length, those on curvature, inflection and stability hold for
        the whole blade.
      type: object
      additionalProperties: false
      properties:
        min_length: {description: The shortest piece., type: [number, 'null'], exclusiveMinimum: 0}
        max_length: {description: The longest piece., type: [number, 'null'], exclusiveMinimum: 0}
        max_curvature: {description: 1 / the tightest radius., type: [number, 'null'], exclusiveMinimum: 0}
        no_inflection: {description: Each piece bends one way only., type: [boolean, 'null'], default: false}
        stable: {description: Each piece is stable between clamps., type: [boolean, 'null'], default: false}
    Stiffness:
      description: EI, in force · length². Adds the force and the moment at each clamp.
      type: [number, 'null']
      exclusiveMinimum: 0
    BladeOptions:
      type: object
      additionalProperties: false
      properties:
        length:
          description: Each piece is extended along its elastica to this. By default the blade is the piece.
          type: [number, 'null']
          exclusiveMinimum: 0
        stiffness: {$ref: '#/components/schemas/Stiffness'}
    CommonOptions:
      type: object
      properties:
        samples:
          description: Points a piece, evenly spaced by arc length. 0 for none, or else at least 2.
          type: [integer, 'null']
          minimum: 0
          default: 33
        beziers:
          description: |
            Also give each piece as cubics. They are within a tenth of `tolerance` of it, and within `tolerance`
            of the input. With no tolerance they are within 1e-6 of its length.
          type: [boolean, 'null']
          default: false
        timeout_ms:
          description: For the whole request, counted from its arrival; in a batch or job, from the item's start.
          type: [number, 'null']
          exclusiveMinimum: 0
          maximum: 86400000
          default: 30000
    FitOptions:
      type: object
      allOf:
        - $ref: '#/components/schemas/CommonOptions'
      properties:
        tolerance:
          description: |
            Split each path into the fewest pieces that stay this close. With neither it nor `pieces`, a path is
            one piece.
          type: [number, 'null']
          exclusiveMinimum: 0
        pieces:
          description: This many pieces a path, as close as they can get. Not with `tolerance`.
          type: [integer, 'null']
          minimum: 1
        ends:
          description: What the two ends of an open path keep. `tangents` keeps the points too.
          type: [string, 'null']
          enum: [free, points, tangents, null]
          default: points
        norm:
          description: The distance that is minimised. `h1` also weighs tangents, and `h2` curvatures too.
          type: [string, 'null']
          enum: [l2, h1, h2, null]
          default: l2
        method:
          description: |
            `ipopt` searches from several starts and refines with Ipopt. `fast` calls Ipopt only where limits or
            G2 need it. `reference` is the published algorithm as written, with halving for segmentation.
          type: [string, 'null']
          enum: [ipopt, fast, reference, null]
          default: ipopt
        continuity:
          description: What holds at every joint that is no corner. `g1` is tangents, and `g2` curvatures too.
          type: [string, 'null']
          enum: [g1, g2, null]
          default: g1
        corner_angle_deg:
          description: A sharper turn stays a corner.
          type: [number, 'null']
          minimum: 0
          maximum: 180
          default: 10
        limits: {oneOf: [{$ref: '#/components/schemas/Limits'}, {type: 'null'}]}
        blade: {oneOf: [{$ref: '#/components/schemas/BladeOptions'}, {type: 'null'}]}
        inspect:
          description: Adds what a viewer needs, as `y_down`, `marks`, each path's `input` and each piece's `inspect`.
          type: [boolean, 'null']
          default: false
    FitRequest:
      type: object
      allOf:
        - $ref: '#/components/schemas/FitOptions'
      required: [curve]
      unevaluatedProperties: false
      properties:
        id: {$ref: '#/components/schemas/Id'}
        curve: {$ref: '#/components/schemas/Curve'}
    SweepOptions:
      type: object
      properties:
        direction:
          description: |
            Where the blade travels. Along `u` or `v`, the planes may turn with the surface. A vector is the normal
            of parallel planes. By default it is the better of `u` and `v`.
          oneOf:
            - {type: [string, 'null'], enum: [u, v, null]}
            - $ref: '#/components/schemas/SpacePoint'
        crease_angle_deg:
          description: Neighbouring strips meet within this angle, but along a corner of the design.
          type: [number, 'null']
          minimum: 0.001
          maximum: 45
          default: 1
        max_step:
          description: The most that a clamp, or a piece's end or middle, moves from one section to the next.
          type: [number, 'null']
          exclusiveMinimum: 0
    SurfaceRequest:
      type: object
      allOf:
        - $ref: '#/components/schemas/CommonOptions'
        - $ref: '#/components/schemas/SweepOptions'
      required: [surface]
      unevaluatedProperties: false
      properties:
        id: {$ref: '#/components/schemas/Id'}
        surface: {$ref: '#/components/schemas/Surface'}
        tolerance:
          description: |
            How far the sweep may be from the surface; at least 1e-7 of its size. It must be given here, in the
            query or in a batch's defaults.
          type: [number, 'null']
          exclusiveMinimum: 0
        corner_angle_deg: {$ref: '#/components/schemas/FitOptions/properties/corner_angle_deg'}
        limits: {oneOf: [{$ref: '#/components/schemas/Limits'}, {type: 'null'}]}
        blade: {oneOf: [{$ref: '#/components/schemas/BladeOptions'}, {type: 'null'}]}
        inspect:
          description: Adds the design, for drawing it, as `input`.
          type: [boolean, 'null']
          default: false
    Stock:
      description: The foam. `keep` and `max_size` must be given here, in the query or in a batch's defaults.
      type: object
      additionalProperties: false
      properties:
        keep:
          description: The direction from the design into the foam that stays. For a profile, two numbers.
          type: [array, 'null']
          items: {type: number}
          minItems: 2
          maxItems: 3
        max_size:
          description: The raw block's three sides, in any order.
          type: [array, 'null']
          items: {type: number, exclusiveMinimum: 0}
          minItems: 3
          maxItems: 3
        kerf:
          description: The width that the blade melts. It runs half of this off the design, in the waste.
          type: [number, 'null']
          minimum: 0
          default: 0
        clearance:
          description: The least distance from a clamp to its block. By default 2% of the shortest blade.
          type: [number, 'null']
          minimum: 0
        depth:
          description: A profile lies in z = 0, and is drawn out to this z. Needed for a profile.
          type: [number, 'null']
          exclusiveMinimum: 0
    CutBlades:
      description: Give `lengths` or `length`.
      type: object
      additionalProperties: false
      properties:
        lengths:
          description: The blades that the shop has.
          type: [array, 'null']
          items: {type: number, exclusiveMinimum: 0}
          minItems: 1
          maxItems: 16
        length: {description: The shop's only blade., type: [number, 'null'], exclusiveMinimum: 0}
        stiffness: {$ref: '#/components/schemas/Stiffness'}
    CutLimits:
      description: Those on bending hold for the whole blade, which is always stable. Lengths are of the stretch that cuts.
      type: object
      additionalProperties: false
      properties:
        min_length: {$ref: '#/components/schemas/Limits/properties/min_length'}
        max_length: {$ref: '#/components/schemas/Limits/properties/max_length'}
        max_curvature: {$ref: '#/components/schemas/Limits/properties/max_curvature'}
        no_inflection: {$ref: '#/components/schemas/Limits/properties/no_inflection'}
        stable: {$ref: '#/components/schemas/Limits/properties/stable'}
        max_tilt_deg:
          description: The most that a flat blade's width may lean out of the surface.
          type: [number, 'null']
          minimum: 0
          maximum: 90
          default: 90
    CutOptions:
      type: object
      allOf:
        - $ref: '#/components/schemas/CommonOptions'
      properties:
        tolerance:
          description: |
            How far what is left of a block may be from the design; at least about 1e-5 of its size. It must be
            given here, in the query or in a batch's defaults.
          type: [number, 'null']
          exclusiveMinimum: 0
        stock: {oneOf: [{$ref: '#/components/schemas/Stock'}, {type: 'null'}]}
        blade: {oneOf: [{$ref: '#/components/schemas/CutBlades'}, {type: 'null'}]}
        limits: {oneOf: [{$ref: '#/components/schemas/CutLimits'}, {type: 'null'}]}
        crease_angle_deg:
          description: Neighbouring blocks meet within this angle, but along a fold of the design. By default any.
          type: [number, 'null']
          exclusiveMinimum: 0
          maximum: 45
        corner_angle_deg: {$ref: '#/components/schemas/FitOptions/properties/corner_angle_deg'}
        max_step: {$ref: '#/components/schemas/SweepOptions/properties/max_step'}
        inspect: {$ref: '#/components/schemas/SurfaceRequest/properties/inspect'}
        frames:
          description: Also give each block's `frames` for robots. In a CSV, a row is then a frame.
          type: [boolean, 'null']
          default: false
        feed_rate:
          description: The speed of the fastest point that cuts, in lengths a second. It adds a `time` to blocks and frames.
          type: [number, 'null']
          exclusiveMinimum: 0
    CutRequest:
      description: Give a `surface` or a `curve`. In a batch, an item is a cut if it or the defaults have `stock`.
      type: object
      allOf:
        - $ref: '#/components/schemas/CutOptions'
      unevaluatedProperties: false
      properties:
        id: {$ref: '#/components/schemas/Id'}
        surface: {$ref: '#/components/schemas/Surface'}
        curve: {$ref: '#/components/schemas/Curve'}
    FileForm:
      description: Options may stand in other parts, spelt as in the query. A blank part is passed over.
      type: object
      required: [file]
      properties:
        file:
          description: What would be the body. Its content tells its format.
          type: string
          contentMediaType: application/octet-stream
    File:
      description: A drawing or a model, as one of `text` and `base64`. Its content tells its format.
      type: object
      additionalProperties: false
      properties:
        text: {type: [string, 'null']}
        base64: {description: It may be a `data:` URL., type: [string, 'null'], contentEncoding: base64}
    FileOptions:
      description: As in the query of a request whose body is the file.
      type: object
      properties:
        units: {description: As the query's parameter., type: string, enum: [mm, cm, m, in, ft, pt, px]}
        heal: {description: As the query's parameter., type: number, minimum: 0}
        layer:
          description: Read only this layer, or these.
          type: [string, array, 'null']
          items: {type: string}
    FileRequest:
      description: A drawing in a JSON request. The answer is the one that the file would get as the body.
      type: object
      allOf:
        - $ref: '#/components/schemas/FitOptions'
        - $ref: '#/components/schemas/FileOptions'
      required: [file]
      unevaluatedProperties: false
      properties:
        id: {$ref: '#/components/schemas/Id'}
        file: {$ref: '#/components/schemas/File'}
    CutFileRequest:
      description: A model or a profile in a JSON request. In a batch, an item that carries a model is always a cut.
      type: object
      allOf:
        - $ref: '#/components/schemas/CutOptions'
        - $ref: '#/components/schemas/FileOptions'
      required: [file]
      unevaluatedProperties: false
      properties:
        id: {$ref: '#/components/schemas/Id'}
        file: {$ref: '#/components/schemas/File'}
    BatchDefaults:
      description: Those that do not apply to an item are passed over.
      type: object
      allOf:
        - $ref: '#/components/schemas/FitOptions'
        - $ref: '#/components/schemas/SweepOptions'
        - $ref: '#/components/schemas/FileOptions'
      properties: {}
    CutDefaults:
      type: object
      allOf:
        - $ref: '#/components/schemas/CutOptions'
        - $ref: '#/components/schemas/FileOptions'
      properties: {}
    BatchRequest:
      type: object
      required: [items]
      additionalProperties: false
      properties:
        defaults:
          description: |
            Options for each item that does not give its own; `limits`, `blade` and `stock` are merged field by
            field. An item that sets one of `pieces` and `tolerance` ignores a default for the other.
          anyOf:
            - $ref: '#/components/schemas/BatchDefaults'
            - $ref: '#/components/schemas/CutDefaults'
            - type: 'null'
        items:
          type: array
          items:
            anyOf:
              - $ref: '#/components/schemas/FitRequest'
              - $ref: '#/components/schemas/CutRequest'
              - $ref: '#/components/schemas/SurfaceRequest'
              - $ref: '#/components/schemas/SplineRequest'
              - $ref: '#/components/schemas/FileRequest'
              - $ref: '#/components/schemas/CutFileRequest'
    EvaluateRequest:
      description: Either `params`, or all of `start`, `length` and `force`.
      type: object
      allOf:
        - $ref: '#/components/schemas/CommonOptions'
      unevaluatedProperties: false
      properties:
        id: {$ref: '#/components/schemas/Id'}
        params: {oneOf: [{$ref: '#/components/schemas/Params'}, {type: 'null'}]}
        start:
          type: [object, 'null']
          required: [point, angle, curvature]
          additionalProperties: false
          properties:
            point: {$ref: '#/components/schemas/InputPoint'}
            angle: {type: number}
            curvature: {type: number}
        length: {type: [number, 'null'], exclusiveMinimum: 0}
        force: {oneOf: [{$ref: '#/components/schemas/Pair'}, {type: 'null'}]}
        blade: {oneOf: [{$ref: '#/components/schemas/BladeOptions'}, {type: 'null'}]}
    Pose:
      type: object
      required: [point, angle]
      additionalProperties: false
      properties:
        point: {$ref: '#/components/schemas/InputPoint'}
        angle: {description: 'The blade''s direction there, from `start` towards `end`.', type: number}
        curvature:
          description: Not used. It is allowed so that a piece's `start` and `end` can be sent as they came.
          type: [number, 'null']
    SolveRequest:
      type: object
      allOf:
        - $ref: '#/components/schemas/CommonOptions'
      required: [start, end, length]
      unevaluatedProperties: false
      properties:
        id: {$ref: '#/components/schemas/Id'}
        start: {$ref: '#/components/schemas/Pose'}
        end: {$ref: '#/components/schemas/Pose'}
        length: {description: Of the blade between the clamps., type: number, exclusiveMinimum: 0}
        blade:
          type: [object, 'null']
          additionalProperties: false
          properties:
            stiffness: {$ref: '#/components/schemas/Stiffness'}
    SplineRequest:
      type: object
      allOf:
        - $ref: '#/components/schemas/CommonOptions'
      required: [points]
      unevaluatedProperties: false
      properties:
        id: {$ref: '#/components/schemas/Id'}
        points:
          description: The ducks, in order. Two neighbours may not be equal.
          $ref: '#/components/schemas/InputPoints'
        closed:
          description: A ring of three ducks or more. A last point that repeats the first is dropped.
          type: [boolean, 'null']
          default: false
        start_angle:
          description: Clamps the start, pointing from it along the batten. Without it the start is free to turn.
          type: [number, 'null']
        end_angle:
          description: Clamps the end, pointing on past it. Without it the end is free to turn.
          type: [number, 'null']
        stiffness:
          description: EI, in force · length². Adds the loads on the ducks, and each piece's `blade`.
          type: [number, 'null']
          exclusiveMinimum: 0
        inspect: {$ref: '#/components/schemas/FitOptions/properties/inspect'}

    Params:
      description: |
        The curve scale · R(phi) · ζ(s0 + ell · t) + (x0, y0) for t from 0 to 1, where ζ(s) is the basic elastica
        (2 E(s, k) − s, 2k (1 − cn(s, k))) and E is Jacobi's epsilon.
      type: object
      required: [k, s0, ell, scale, phi, x0, y0]
      properties:
        k: {description: The elliptic modulus. Below 1 the elastica has inflections., type: number}
        s0: {type: number}
        ell: {description: Negative for a clockwise non-inflectional piece., type: number}
        scale: {type: number}
        phi: {type: number}
        x0: {type: number}
        y0: {type: number}
    State:
      type: object
      required: [point, angle, curvature]
      properties:
        point: {$ref: '#/components/schemas/Pair'}
        angle: {description: 'Of the tangent. It runs on along a piece, unwrapped.', type: number}
        curvature: {description: Positive where the angle grows., type: number}
    Clamp:
      type: object
      allOf:
        - $ref: '#/components/schemas/State'
      properties:
        force:
          description: With a stiffness, the force that the clamp puts on the blade.
          $ref: '#/components/schemas/Pair'
        moment:
          description: With a stiffness, the moment that it puts on the blade, positive from x towards y.
          type: number
    Duck:
      description: A point of a batten, with the batten's angle and curvature there.
      type: object
      allOf:
        - $ref: '#/components/schemas/State'
      properties:
        force:
          description: With a stiffness, the force that the batten puts on the duck.
          $ref: '#/components/schemas/Pair'
        moment:
          description: With a stiffness, the moment that it puts on a clamp, positive from x towards y; else 0.
          type: number
    Blade:
      description: The whole blade of which the piece is a stretch.
      type: object
      required: [length, clamps, cut, max_curvature, inflections, stable, crosses_itself]
      properties:
        length: {type: number}
        clamps: {type: array, items: {$ref: '#/components/schemas/Clamp'}, minItems: 2, maxItems: 2}
        cut:
          description: The stretch that is the piece, as lengths along the blade from the first clamp.
          $ref: '#/components/schemas/Pair'
        max_curvature: {type: number}
        inflections: {type: integer}
        stable: {type: boolean}
        crosses_itself: {type: boolean}
        reach:
          description: |
            On `/v1/fit` and `/v1/surface`, how far the blade's spare ends reach to each side of the design, seen
            along it. What lies beyond the design's ends does not count.
          type: object
          required: [left, right]
          properties:
            left: {type: number}
            right: {type: number}
    Residuals:
      description: The first four are those of the published initial guess, and null where it is undefined.
      type: [object, 'null']
      required: [r1, r2, r3, r4_initial, r4, max_deviation]
      properties:
        r1: {description: How far the input's curvature is from a linear function of position., type: [number, 'null']}
        r2: {description: How far its tangent is from the parabola that an elastica's follows., type: [number, 'null']}
        r3: {description: The share of it that lies outside the guessed elastica's range., type: [number, 'null']}
        r4_initial: {description: The guess's `r4`., type: [number, 'null']}
        r4: {description: 'The root-mean-square distance to the input, over the span''s length.', type: number}
        max_deviation: {description: 'As for the answer, between this piece and its span.', type: number}
    Inspection:
      description: With `inspect`, a value for each of the piece's `points`.
      type: object
      required: [angles, curvatures, deviations, guess]
      properties:
        angles: {type: array, items: {type: number}}
        curvatures: {type: array, items: {type: number}}
        deviations: {description: The distance from the point to the input., type: array, items: {type: number}}
        guess:
          description: The published initial guess for the piece's span, or null where there is none.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Pair'}
    Piece:
      description: One elastica. `start`, `length` and `force` define every kind.
      type: object
      required: [kind, params, start, end, length, force, span, joint, residuals, solver, bending_energy,
                 max_curvature, inflections, stable]
      properties:
        kind: {type: string, enum: [line, arc, inflectional, non_inflectional]}
        params:
          description: Null for a line or an arc, which have none.
          oneOf: [{$ref: '#/components/schemas/Params'}, {type: 'null'}]
        start: {$ref: '#/components/schemas/State'}
        end: {$ref: '#/components/schemas/State'}
        length: {type: number}
        force:
          description: '[λ1, λ2] in θ″ = −λ1 sin θ + λ2 cos θ. In a fit |λ| · length² ≤ 400, except from `reference`.'
          $ref: '#/components/schemas/Pair'
        span:
          description: '[from, to], as fractions of the input path''s length. It passes 1 across a closed path''s start.'
          oneOf: [{$ref: '#/components/schemas/Pair'}, {type: 'null'}]
        joint:
          description: To the next piece, or null at an open end. What it says holds to 1e-9.
          type: [string, 'null']
          enum: [corner, g1, g2, null]
        residuals: {$ref: '#/components/schemas/Residuals'}
        solver:
          description: What ran last, or null where nothing had to be solved.
          type: [object, 'null']
          required: [name, iterations, converged]
          properties:
            name:
              description: '`ipopt`, `sqp` (the built-in search), `closed_form`, `sweep` or `newton` (a batten).'
              type: string
            iterations: {type: integer}
            converged: {type: boolean}
        bending_energy: {description: ½ ∫ κ² ds., type: number}
        max_curvature: {description: The greatest |κ| along it., type: number}
        inflections: {type: integer}
        stable: {description: For a blade that is clamped at both ends., type: boolean}
        blade: {$ref: '#/components/schemas/Blade'}
        points: {$ref: '#/components/schemas/Points'}
        beziers:
          description: Cubics end to end, each as its four control points.
          type: array
          items: {type: array, items: {$ref: '#/components/schemas/Pair'}, minItems: 4, maxItems: 4}
        inspect: {$ref: '#/components/schemas/Inspection'}
    Path:
      type: object
      required: [name, closed, max_deviation, pieces]
      properties:
        name: {description: An SVG element's id or a DXF layer., type: [string, 'null']}
        layer: {description: 'The DXF layer, or the SVG layer or top-level group. Left out where there is none.', type: string}
        colour: {description: 'As `#rrggbb`. Left out where the file gives none.', type: string, pattern: '^#[0-9a-f]{6}$'}
        plane:
          description: |
            The path's point (x, y) lies at origin + x · x_axis + y · y_axis. Left out for a JSON curve or a table at z = 0.
          $ref: '#/components/schemas/Plane'
        closed: {type: boolean}
        max_deviation: {description: 'As for the answer, of this path alone.', type: [number, 'null']}
        input:
          description: With `inspect`, the input path as a fine polyline.
          $ref: '#/components/schemas/Points'
        pieces: {type: array, items: {$ref: '#/components/schemas/Piece'}}
    FitAnswer:
      type: object
      required: [id, units, max_deviation, warnings, paths]
      properties:
        id: {$ref: '#/components/schemas/Id'}
        units:
          description: '`mm` where the file had a physical size and was converted; else the input''s own unit is kept.'
          type: [string, 'null']
          enum: [mm, null]
        y_down: {description: 'With `inspect`, whether the source''s y points down, as in SVG.', type: boolean}
        marks:
          description: With `inspect`, up to 1,000 places where healing closed a gap (`healed`) or left one open (`gap`).
          type: array
          items:
            type: object
            required: [kind, point]
            properties:
              kind: {type: string, enum: [healed, gap]}
              point: {$ref: '#/components/schemas/Pair'}
        max_deviation:
          description: |
            The two-sided Hausdorff distance to the input, never under-reported, and within 5% of the truth. What
            healing moved a file's path by is added in full. It is null only under `best`, where a path has no attempt at all.
          type: [number, 'null']
        warnings: {description: 'What a file''s reader left out, mended or doubts.', type: array, items: {type: string}}
        paths: {type: array, items: {$ref: '#/components/schemas/Path'}}
        ducks:
          description: Only for a batten, one for each of its points.
          type: array
          items: {$ref: '#/components/schemas/Duck'}
    Plane:
      description: The axes are orthonormal. In a section, the blade travels towards x_axis × y_axis.
      type: object
      required: [origin, x_axis, y_axis]
      properties:
        origin: {$ref: '#/components/schemas/Triple'}
        x_axis: {$ref: '#/components/schemas/Triple'}
        y_axis: {$ref: '#/components/schemas/Triple'}
    ClampPose:
      type: object
      required: [point, tangent, normal]
      properties:
        point: {$ref: '#/components/schemas/Triple'}
        tangent:
          description: The blade's direction, from the first clamp towards the second at both.
          $ref: '#/components/schemas/Triple'
        normal: {description: The plane's., $ref: '#/components/schemas/Triple'}
        force: {description: 'With a stiffness, on the blade.', $ref: '#/components/schemas/Triple'}
        moment: {description: 'With a stiffness, on the blade.', $ref: '#/components/schemas/Triple'}
    Section:
      type: object
      required: [plane, piece]
      properties:
        plane: {$ref: '#/components/schemas/Plane'}
        piece:
          description: In the plane's coordinates. Its `span`, `joint` and `residuals` are along the plane's cut.
          $ref: '#/components/schemas/Piece'
        clamps:
          description: With a blade, its clamps in space.
          type: array
          items: {$ref: '#/components/schemas/ClampPose'}
          minItems: 2
          maxItems: 2
    Strip:
      type: object
      required: [sections]
      properties:
        sections:
          description: In the order of the motion. All strips have the same planes.
          type: array
          items: {$ref: '#/components/schemas/Section'}
    SurfaceAnswer:
      type: object
      required: [id, warnings, max_deviation, max_crease_deg, direction, strips]
      properties:
        id: {$ref: '#/components/schemas/Id'}
        warnings: {type: array, items: {type: string}}
        max_deviation:
          description: The two-sided Hausdorff distance between the swept surface and the design, from above.
          type: number
        max_crease_deg:
          description: The largest angle between two strips, but along a corner of the design.
          type: number
        direction:
          description: The one that was given, or chosen.
          oneOf: [{type: string, enum: [u, v]}, {$ref: '#/components/schemas/Triple'}]
        input:
          description: With `inspect`, rows of points of the design.
          type: array
          items: {type: array, items: {$ref: '#/components/schemas/Triple'}}
        strips: {description: Side by side., type: array, items: {$ref: '#/components/schemas/Strip'}}
    Box:
      description: It runs from `origin` along its three orthonormal axes by `size`. `z_axis` points to the waste.
      type: object
      required: [origin, x_axis, y_axis, z_axis, size]
      properties:
        origin: {$ref: '#/components/schemas/Triple'}
        x_axis: {$ref: '#/components/schemas/Triple'}
        y_axis: {$ref: '#/components/schemas/Triple'}
        z_axis: {$ref: '#/components/schemas/Triple'}
        size: {$ref: '#/components/schemas/Triple'}
    RobotPose:
      type: object
      required: [point, x_axis, y_axis, quaternion]
      properties:
        point: {$ref: '#/components/schemas/Triple'}
        x_axis: {description: 'Along the blade, from the first clamp towards the second.', $ref: '#/components/schemas/Triple'}
        y_axis: {description: The direction of travel., $ref: '#/components/schemas/Triple'}
        quaternion:
          description: The same rotation as w, x, y, z. Its sign never jumps between frames.
          type: array
          minItems: 4
          maxItems: 4
          items: {type: number}
    Block:
      type: object
      required: [name, box, blade_length, max_deviation, max_tilt_deg, sections]
      properties:
        name: {type: string, examples: [B1]}
        box: {description: The foam before it is cut., $ref: '#/components/schemas/Box'}
        blade_length: {type: number}
        max_deviation: {type: number}
        max_tilt_deg: {type: number}
        time: {description: 'With a `feed_rate`, the seconds from the first frame to the last.', type: number}
        frames_deviation:
          description: With `frames`, the block's `max_deviation` when the robots move straight between them.
          type: number
        frames:
          description: |
            Both clamps' poses in the block's own frame, which is its `box`. Two robots that move straight from
            each to the next, and arrive together, keep the tolerance and do not buckle the blade.
          type: array
          items:
            type: object
            required: [clamps]
            properties:
              clamps: {type: array, minItems: 2, maxItems: 2, items: {$ref: '#/components/schemas/RobotPose'}}
              time: {description: 'With a `feed_rate`, the seconds since the first frame.', type: number}
        sections:
          description: In the order of the motion. The first and the last are clear of the block.
          type: array
          items: {$ref: '#/components/schemas/Section'}
    CutAnswer:
      type: object
      required: [id, warnings, units, max_deviation, max_seam_gap, max_crease_deg, max_tilt_deg, blocks]
      properties:
        id: {$ref: '#/components/schemas/Id'}
        warnings: {type: array, items: {type: string}}
        units: {$ref: '#/components/schemas/FitAnswer/properties/units'}
        max_deviation:
          description: The largest distance between the design and what is left of the blocks, from above.
          type: number
        max_seam_gap: {description: The widest step between the cut edges of two neighbours., type: number}
        max_crease_deg:
          description: The largest angle between two neighbours, but along a fold of the design.
          type: number
        max_tilt_deg: {description: The most that a flat blade's width leans out of the cut., type: number}
        hidden_share:
          description: For a model, the share of its area that cannot be seen from the waste side, and is not cut.
          type: number
        input: {$ref: '#/components/schemas/SurfaceAnswer/properties/input'}
        blocks: {type: array, items: {$ref: '#/components/schemas/Block'}}
    EvaluateAnswer:
      type: object
      allOf:
        - $ref: '#/components/schemas/Piece'
      required: [id]
      properties:
        id: {$ref: '#/components/schemas/Id'}
    SolveAnswer:
      type: object
      required: [id, pieces]
      properties:
        id: {$ref: '#/components/schemas/Id'}
        pieces: {type: array, items: {$ref: '#/components/schemas/Piece'}}
    FittedItem:
      type: object
      allOf:
        - $ref: '#/components/schemas/FitAnswer'
      required: [index]
      properties:
        index: {description: 'The item''s place in the batch, from 0.', type: integer}
    SweptItem:
      type: object
      allOf:
        - $ref: '#/components/schemas/SurfaceAnswer'
      required: [index]
      properties:
        index: {type: integer}
    CutItem:
      type: object
      allOf:
        - $ref: '#/components/schemas/CutAnswer'
      required: [index]
      properties:
        index: {type: integer}
    FailedItem:
      type: object
      required: [index, id, error]
      properties:
        index: {type: integer}
        id: {$ref: '#/components/schemas/Id'}
        error: {$ref: '#/components/schemas/Problem'}
    BatchResult:
      oneOf:
        - $ref: '#/components/schemas/FittedItem'
        - $ref: '#/components/schemas/SweptItem'
        - $ref: '#/components/schemas/CutItem'
        - $ref: '#/components/schemas/FailedItem'
    BatchAnswer:
      type: object
      required: [results]
      properties:
        results: {type: array, items: {$ref: '#/components/schemas/BatchResult'}}
    ResultLines:
      description: A `BatchResult` a line, in the order of the items.
      type: string
    Job:
      type: object
      required: [id, state, total, done, failed]
      properties:
        id: {type: string}
        state: {type: string, enum: [queued, running, done]}
        total: {type: integer}
        done: {description: Counts the failed too., type: integer}
        failed: {type: integer}
      examples:
        - {id: 9f2c41d07be35a68c1e4f09a7d5b3c26, state: running, total: 1000, done: 412, failed: 1}
    Problem:
      description: RFC 9457.
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: {type: string, format: uri}
        title: {type: string}
        status: {type: integer}
        code:
          description: Stable, for programs to act on.
          type: string
          enum: [malformed, unauthorized, forbidden, not_found, method_not_allowed, conflict, too_large,
                 unsupported_media_type, invalid, tolerance_not_met, limits_not_met, not_converged, worker_failed,
                 busy, shutting_down, timeout, storage_full]
        detail: {description: 'The cause and what to change, for people.', type: string}
        pointer:
          description: A JSON Pointer to the field at fault. For a query parameter, to the field that it stands for.
          type: string
        line: {description: 'The line of the body that is at fault, from 1.', type: integer}
        id: {$ref: '#/components/schemas/Id'}
        location: {description: The point of a surface near which it fails., $ref: '#/components/schemas/Triple'}
        failed_paths:
          description: The indices of the paths in `best` that break a promise. `detail` is about the first.
          type: array
          items: {type: integer}
        best:
          description: The best attempt at the whole drawing or surface, as JSON whatever format was asked for.
          oneOf:
            - $ref: '#/components/schemas/FitAnswer'
            - $ref: '#/components/schemas/SurfaceAnswer'
            - $ref: '#/components/schemas/CutAnswer'
