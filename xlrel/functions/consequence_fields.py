"""The inputs of the Level 1 consequence: names for its worksheet functions, and columns or settings for studies.

None is ``required``: a component that lacks one gets an error of its own, and keeps its other results.
"""

from xlrel.tables.schema import Field

_GRADES = ("A", "B", "C")

RELEASE_FIELDS = (
    Field("component_type", "text", "The API 581 type, such as DRUM, KODRUM, HEXSS or PIPE-8.", aliases=("type",)),
    Field("diameter", "number", "Inside diameter.", aliases=("inside diameter",), unit="in", above=0),
    Field("length", "number", "Length or height, to check the mass against.", unit="in", above=0),
    Field("volume", "number", "Inside volume, to check the mass against. It overrides length.", unit="ft3", above=0),
    Field(
        "fluid",
        "text",
        "The representative fluid, such as C1-C2, C3-C4, C6-C8, C17-C25, H2, H2S, Steam, Acid or Water.",
        aliases=("representative fluid",),
    ),
    Field(
        "phase",
        "choice",
        "The phase inside the component.",
        aliases=("stored phase", "fluid phase"),
        choices=("gas", "liquid"),
        synonyms={"vapour": "gas", "vapor": "gas"},
    ),
    Field(
        "pressure",
        "number",
        "Operating pressure, with any liquid head.",
        aliases=("operating pressure", "storage pressure"),
        unit="psig",
    ),
    Field(
        "temperature",
        "number",
        "Operating temperature.",
        aliases=("operating temperature", "storage temperature"),
        unit="F",
        above=-459.67,
    ),
    Field(
        "component_mass",
        "number",
        "The fluid in this component. If blank, it is taken as full, from its volume or length.",
        unit="lb",
        above=0,
    ),
    Field(
        "inventory_mass",
        "number",
        "The fluid between the nearest remotely operated valves, this component's included.",
        aliases=("inventory", "inventory group mass", "group mass"),
        unit="lb",
        above=0,
    ),
    Field(
        "detection",
        "choice",
        "A: instruments that sense a loss from the process. B: detectors outside it. C: eyes or cameras.",
        default="C",
        choices=_GRADES,
    ),
    Field(
        "isolation",
        "choice",
        "A: automatic shutdown. B: valves closed from the control room. C: valves closed by hand.",
        default="C",
        choices=_GRADES,
    ),
    Field(
        "mitigation",
        "text",
        "blowdown, deluge, foam, monitors or none; or the fraction by which the fire area shrinks.",
        aliases=("mitigation system", "mitigation factor"),
    ),
    Field(
        "toxic",
        "text",
        "A toxic in the fluid, such as H2S, HF, Ammonia or Chlorine. A fluid that is itself toxic needs none.",
        aliases=("toxic fluid", "toxic component"),
    ),
    Field(
        "toxic_fraction",
        "fraction",
        "Its share of the fluid, by mass.",
        aliases=("toxic mass fraction",),
        at_least=0,
        at_most=1,
    ),
    Field("second_toxic", "text", "Another toxic in the fluid. The larger area counts."),
    Field("second_toxic_fraction", "fraction", "Its share of the fluid, by mass.", at_least=0, at_most=1),
)

FLUID_FIELDS = (
    Field(
        "k",
        "number",
        "Cp/Cv of a gas. If blank, it follows from the tabulated heat capacity.",
        label="Heat capacity ratio",
        aliases=("specific heat ratio", "ratio of specific heats", "cp/cv"),
        above=1,
        at_most=2,
    ),
    Field("molecular_weight", "number", "In place of the tabulated one.", aliases=("mw", "molar mass"), above=0),
    Field("liquid_density", "number", "In place of the tabulated one.", aliases=("density",), unit="lb/ft3", above=0),
    Field(
        "boiling_point",
        "number",
        "Normal boiling point, in place of the tabulated one.",
        aliases=("nbp", "normal boiling point"),
        unit="F",
        above=-459.67,
    ),
    Field(
        "autoignition_temperature",
        "number",
        "In place of the tabulated one.",
        aliases=("ait",),
        unit="F",
        above=-459.67,
    ),
    Field("flammable_fraction", "fraction", "The share of the fluid that burns. If blank, all.", at_least=0, at_most=1),
)

MODEL_FIELDS = (
    Field("small_hole", "number", "Its diameter, in place of 0.25 in.", unit="in", above=0),
    Field("medium_hole", "number", "Its diameter, in place of 1 in.", unit="in", above=0),
    Field("large_hole", "number", "Its diameter, in place of 4 in.", unit="in", above=0),
    Field("rupture_hole", "number", "Its diameter, in place of 16 in.", unit="in", above=0),
    Field(
        "discharge_coefficient",
        "number",
        "In place of 0.9 for a gas and 0.61 for a liquid.",
        aliases=("cd",),
        above=0,
        at_most=1,
    ),
    Field("viscosity_correction", "number", "Kv of a liquid, in place of 1.", aliases=("kv",), above=0, at_most=1),
    Field(
        "release_reduction",
        "fraction",
        "The cut in release rate, in place of the one for the detection and isolation grades.",
        aliases=("fact di",),
        at_least=0,
        below=1,
    ),
)

COST_FIELDS = (
    Field("material", "text", "For the cost of repair, such as Carbon Steel (if blank), 316 SS or Alloy 625."),
    Field("material_cost_factor", "number", "Cost beside carbon steel, in place of the material's.", above=0),
    Field("equipment_cost", "money", "The cost of replacing nearby plant.", unit="per ft2", at_least=0),
    Field(
        "production_cost",
        "money",
        "The production lost in a day of outage.",
        aliases=("production loss",),
        unit="per day",
        at_least=0,
    ),
    Field("population_density", "number", "People nearby, on average.", unit="per ft2", at_least=0),
    Field("injury_cost", "money", "The cost of one serious injury.", at_least=0),
    Field(
        "environmental_cost",
        "money",
        "The cost of cleaning up a spill.",
        aliases=("clean-up cost", "environment cost"),
        unit="per bbl",
        at_least=0,
    ),
    Field("cost_index", "number", "What a US dollar of 2001 is worth in your money. If blank, 1.", above=0),
)
