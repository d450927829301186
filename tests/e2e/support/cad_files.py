"""STEP and IGES files of a mould whose shape is a formula, written with no CAD library."""
import numpy as np

SIZE = np.array([2400.0, 1800.0])
OUTLINE = [(0, 0), (2400, 0), (2400, 1300), (1900, 1800), (0, 1800)]
HOLE = [(500, 500), (500, 800), (800, 800), (800, 500)]
PLAN_AREA = 2400 * 1800 - 500 * 500 / 2 - 300 * 300


def height(x, y):
    """A saddle. It is a quadratic along any straight line of the plan, so the trims below are exact."""
    return (x - 1200) ** 2 / 12000 - (y - 900) ** 2 / 10000


def lifted(plan):
    return np.array([*plan, height(*plan)], float)


def parabola(start, middle, end):
    """The control points of the quadratic through three points."""
    return [start, 2 * middle - (start + end) / 2, end]


def control_net():
    rows = [parabola(*(lifted(SIZE * (u, v)) for v in (0, 0.5, 1))) for u in (0, 0.5, 1)]
    return np.array(parabola(*np.array(rows)))


class StepFile:
    def __init__(self, inches):
        self.entities, self.unit = [], 25.4 if inches else 1
        length = self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        if inches:
            measure = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{length})")
            exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
            length = self.add(
                f"(CONVERSION_BASED_UNIT('INCH',{measure})LENGTH_UNIT()NAMED_UNIT({exponents}))"
            )
        angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        self.context = self.add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))"
            "REPRESENTATION_CONTEXT('',''))"
        )
        self.application = self.add("APPLICATION_CONTEXT('automotive design')")

    def add(self, entity):
        self.entities.append(entity)
        return f"#{len(self.entities)}"

    def point(self, point):
        return self.add(
            "CARTESIAN_POINT('',(%s))" % ",".join(f"{value / self.unit:#.15G}" for value in point)
        )

    def points(self, points):
        return "(%s)" % ",".join(map(self.point, points))

    def placement(self, origin):
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.point(origin)},$,$)")

    def loop(self, plan):
        plan = np.array(plan, float)
        vertices = [self.add(f"VERTEX_POINT('',{self.point(lifted(corner))})") for corner in plan]
        edges = []
        for i, (start, end) in enumerate(zip(plan, np.roll(plan, -1, axis=0))):
            net = self.points(parabola(lifted(start), lifted((start + end) / 2), lifted(end)))
            curve = self.add(
                f"B_SPLINE_CURVE_WITH_KNOTS('',2,{net},.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.)"
            )
            edge = self.add(f"EDGE_CURVE('',{vertices[i]},{vertices[(i + 1) % len(plan)]},{curve},.T.)")
            edges.append(self.add(f"ORIENTED_EDGE('',*,*,{edge},.T.)"))
        return self.add(f"EDGE_LOOP('',({','.join(edges)}))")

    def face(self, net, loops, degree=2):
        def knots(count):
            spans = count - degree
            return (
                f"({degree + 1},{'1,' * (spans - 1)}{degree + 1})",
                "(%s)" % ",".join(f"{i}." for i in range(spans + 1)),
            )

        (u_counts, u_knots), (v_counts, v_knots) = knots(len(net)), knots(len(net[0]))
        surface = self.add(
            f"B_SPLINE_SURFACE_WITH_KNOTS('',{degree},{degree},({','.join(map(self.points, net))}),"
            f".UNSPECIFIED.,.F.,.F.,.F.,{u_counts},{v_counts},{u_knots},{v_knots},.UNSPECIFIED.)"
        )
        bounds = [
            self.add(f"FACE_{'' if i else 'OUTER_'}BOUND('',{loop},.T.)") for i, loop in enumerate(loops)
        ]
        return self.add(f"ADVANCED_FACE('',({','.join(bounds)}),{surface},.T.)")

    def product(self, name, representation):
        context = self.add(f"PRODUCT_CONTEXT('',{self.application},'mechanical')")
        product = self.add(f"PRODUCT('{name}','{name}','',({context}))")
        formation = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        stage = self.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{self.application},'design')")
        definition = self.add(f"PRODUCT_DEFINITION('design','',{formation},{stage})")
        shape = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({shape},{representation})")
        return definition

    def part(self, face, copies_at=()):
        """The face as a product, and as an assembly of copies if any are given."""
        home = self.placement((0, 0, 0))
        shell = self.add(f"OPEN_SHELL('',({face}))")
        model = self.add(f"SHELL_BASED_SURFACE_MODEL('',({shell}))")
        shape = self.add(f"MANIFOLD_SURFACE_SHAPE_REPRESENTATION('',({home},{model}),{self.context})")
        part = self.product("mould", shape)
        places = [self.placement(origin) for origin in copies_at]
        if places:
            whole = self.add(f"SHAPE_REPRESENTATION('',({','.join(places)}),{self.context})")
            assembly = self.product("assembly", whole)
        for place in places:
            move = self.add(f"ITEM_DEFINED_TRANSFORMATION('','',{home},{place})")
            relation = self.add(
                f"(REPRESENTATION_RELATIONSHIP('','',{shape},{whole})"
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})"
                "SHAPE_REPRESENTATION_RELATIONSHIP())"
            )
            usage = self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{place[1:]}','','',{assembly},{part},$)")
            placed = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{usage})")
            self.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{placed})")
        data = "".join(f"#{i + 1}={entity};\n" for i, entity in enumerate(self.entities))
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('A saddle with a hole and a clipped corner'),'2;1');\n"
            "FILE_NAME('mould','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\n"
            f"DATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
        ).encode()


def mould_step(inches=False, copies_at=()):
    file = StepFile(inches)
    return file.part(file.face(control_net(), [file.loop(OUTLINE), file.loop(HOLE)]), copies_at)


def patch_step(net, degree):
    """An untrimmed B-spline patch with clamped, even knots."""
    file = StepFile(inches=False)
    return file.part(file.face(net, [], degree))


def mould_iges():
    """The untrimmed saddle, in metres."""

    def section(letter, rows):
        return [f"{row:<72}{letter}{i + 1:>7}\n" for i, row in enumerate(rows)]

    knots = ["0.,0.,0.,1.,1.,1.,"] * 2
    points = [
        "%.9f,%.9f,%.9f," % tuple(point / 1000) for point in control_net().swapaxes(0, 1).reshape(-1, 3)
    ]
    parameters = ["128,2,2,2,2,0,0,1,0,0,", *knots, "1.," * 9, *points, "0.,1.,0.,1.;"]
    directory = [
        "%8d" * 8 % (128, 1, 0, 0, 0, 0, 0, 0) + "00000000",
        "%8d" * 5 % (128, 0, 0, len(parameters), 0),
    ]
    settings = [
        "1H,,1H;,5Hmould,5Hmould,4Htest,4Htest,32,38,6,308,15,5Hmould,1.,6,1HM,",
        "1,0.01,15H20240101.000000,1.E-7,10.,,,11,0,;",
    ]
    counts = f"S{1:>7}G{len(settings):>7}D{len(directory):>7}P{len(parameters):>7}"
    return "".join(
        section("S", ["A saddle"])
        + section("G", settings)
        + section("D", directory)
        + section("P", [f"{row:<64}{1:>8}" for row in parameters])
        + section("T", [counts])
    ).encode()
