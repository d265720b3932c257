//! Where some regions lie in the plane of two parameters, or on the line of one.
//!
//! Areas are sampled on a grid. A straight boundary is followed exactly, since it may be a region of its own.

use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::task::Task;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, Node};
use crate::smt::walk::cone;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::Kind;
use std::collections::BTreeSet;

const STRIPES: i64 = 120;
const MOST_LINES: usize = 32;

/// Across and up, each from 0 to 1.
pub type Spot = [f64; 2];

pub enum Shape {
    /// Between two corners.
    Patch(Spot, Spot),
    Boundary(Spot, Spot),
    Dot(Spot),
}

pub struct Scale {
    pub name: String,
    pub ticks: Vec<(f64, String)>,
}

pub struct Plot {
    /// Across, and perhaps up.
    pub scales: Vec<Scale>,
    /// Each with the number of its region.
    pub shapes: Vec<(usize, Shape)>,
    /// The values of the other parameters.
    pub fixed: String,
}

type Point = [Rational; 2];

/// The points at which `constant + multiples . point` is zero.
struct Line {
    constant: Rational,
    multiples: Point,
}

impl Line {
    /// The coordinate on one axis, given that on the other.
    fn at(&self, axis: usize, other: &Rational) -> Rational {
        -(&self.constant + &self.multiples[1 - axis] * other) / &self.multiples[axis]
    }

    fn meeting(&self, other: &Line) -> Option<Point> {
        let ([a, b], [c, d]) = (&self.multiples, &other.multiples);
        let determinant = Some(a * d - b * c).filter(|determinant| !determinant.is_zero())?;
        Some([
            (b * &other.constant - d * &self.constant) / &determinant,
            (c * &self.constant - a * &other.constant) / &determinant,
        ])
    }
}

/// A window on an axis, cut into stripes. Each is drawn as its middle is.
struct Axis {
    low: Rational,
    stripe: Rational,
    stripes: i64,
    is_whole: bool,
    ticks: Vec<Rational>,
}

impl Axis {
    fn between(low: Rational, high: Rational, is_whole: bool) -> Axis {
        let step = round_step(&((&high - &low) / Rational::from(8)).max(Rational::from(u8::from(is_whole))));
        let [first, last] = [(&low / &step).ceil(), (&high / &step).floor()].map(|end| Rational::from(end) * &step);
        let ticks =
            std::iter::successors(Some(first), |tick| Some(tick + &step)).take_while(|tick| *tick <= last).collect();
        if !is_whole {
            return Axis { stripe: (high - &low) / Rational::from(STRIPES), low, stripes: STRIPES, is_whole, ticks };
        }
        let count = high - &low + Rational::ONE;
        // An odd width keeps the middles whole.
        let stripe = Rational::from((&count / Rational::from(STRIPES)).floor() * 2 + 1);
        let stripes = i64::try_from((count / &stripe).floor()).unwrap_or(STRIPES);
        Axis { low: low - Rational::ONE / Rational::from(2), stripe, stripes, is_whole, ticks }
    }

    fn edge(&self, stripe: i64) -> Rational {
        &self.low + &self.stripe * Rational::from(stripe)
    }

    fn middle(&self, stripe: i64) -> Rational {
        self.edge(stripe) + &self.stripe / Rational::from(2)
    }

    fn place(&self, value: &Rational) -> f64 {
        ((value - &self.low) / &self.stripe).to_f64().value() / self.stripes as f64
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least a positive number.
fn round_step(least: &Rational) -> Rational {
    let (mut power, ten) = (Rational::ONE, Rational::from(10));
    while power > *least {
        power /= &ten;
    }
    while &power * &ten < *least {
        power *= &ten;
    }
    [1, 2, 5].into_iter().map(|digit| &power * Rational::from(digit)).find(|step| step >= least).unwrap_or(power * ten)
}

struct Canvas<'c, 'p> {
    task: &'c Task<'p>,
    variables: Vec<Id>,
    regions: Vec<Formula>,
    axes: [Axis; 2],
    shapes: Vec<(usize, Shape)>,
}

/// `None` if there is no parameter or no case, or if finding points of the regions is too hard.
pub fn plot(task: &mut Task, regions: &[Formula]) -> Option<Plot> {
    task.smt.allow(4);
    let plot = draw(task, regions);
    task.smt.allow(16);
    plot.ok().flatten()
}

fn draw(task: &mut Task, regions: &[Formula]) -> Searched<Option<Plot>> {
    let mut variables = by_importance(task, regions);
    let others = variables.split_off(variables.len().min(2));
    let Some(mut base) = busiest(task, regions, &others)?.filter(|_| !variables.is_empty()) else { return Ok(None) };
    let values = task.smt.constants(&mut base, &others);
    let (pinned, mut sliced) = (task.smt.same(&others, &values), Vec::new());
    let mut examples = Vec::new();
    for &region in regions {
        let (here, covered) = (task.smt.all([region, pinned]), task.smt.all([region, task.covered]));
        let model = task.small_model(here)?;
        examples.extend(model.map(|mut model| {
            [0, 1].map(|at| variables.get(at).map_or(Rational::ZERO, |&id| task.smt.value(&mut model, id)))
        }));
        sliced.push(task.smt.replace(covered, &others, &values));
    }
    let lines = lines_of(task, &sliced, &variables);
    let (cases, corners) = (task.smt.any(sliced.iter().copied()), corners(&lines));
    let (inside, outside): (Vec<_>, Vec<_>) =
        corners.into_iter().partition(|corner| touches(task, cases, &variables, &lines, corner));
    let axes = [0, 1].map(|at| {
        let on_axis = |points: &[Point]| points.iter().map(|point| point[at].clone()).collect();
        let marks = Marks { inside: on_axis(&inside), outside: on_axis(&outside), examples: on_axis(&examples) };
        match variables.get(at) {
            Some(&variable) => window(task, cases, variable, &marks),
            None => Axis::between(Rational::ZERO, Rational::ZERO, true),
        }
    });
    let mut canvas = Canvas { task, variables, regions: sliced, axes, shapes: Vec::new() };
    canvas.fill();
    lines.iter().for_each(|line| canvas.trace(line));
    examples.iter().for_each(|point| canvas.mark_if_unseen(point));
    let is_other =
        |number: usize, _| task.start.get(&task.program.cells[number].slot).is_some_and(|id| others.contains(id));
    let fixed = task.describe(&task.start, &mut base, is_other);
    Ok(Some(Plot { scales: canvas.scales(), shapes: canvas.shapes, fixed }))
}

/// Two sets of outcomes of two cells, in a task with one case. Its second region is what the outer set has more.
pub fn plot_of_outcomes(task: &mut Task, inner: &Pieces, outer: &Pieces) -> Option<Plot> {
    task.smt.allow(4);
    let (variables, [is_inner, cases]) = (task.outcome.clone(), [inner, outer].map(|pieces| task.in_pieces(pieces)));
    let regions = vec![is_inner, task.smt.all([cases, !is_inner])];
    let point = |(_, cells): &(Formula, Vec<Id>)| {
        Some([task.smt.as_constant(cells[0])?.clone(), task.smt.as_constant(cells[1])?.clone()])
    };
    let (points, lines): (Vec<_>, _) = (inner.iter().filter_map(point).collect(), lines_of(task, &regions, &variables));
    let inside: Vec<_> =
        corners(&lines).into_iter().filter(|corner| touches(task, cases, &variables, &lines, corner)).collect();
    let axes = [0, 1].map(|at| {
        let values = || inside.iter().chain(&points).map(|point| &point[at]);
        let [low, high] = [values().min(), values().max()].map(|end| end.cloned().unwrap_or_default());
        let margin = if low == high { Rational::ONE } else { (&high - &low) / Rational::from(8) };
        Axis::between(low - &margin, high + margin, false)
    });
    let mut canvas = Canvas { task, variables, regions, axes, shapes: Vec::new() };
    canvas.fill();
    lines.iter().for_each(|line| canvas.trace(line));
    points.iter().for_each(|point| {
        canvas.shapes.extend(canvas.region_at(point).map(|region| (region, Shape::Dot(canvas.spot(point)))))
    });
    Some(Plot { scales: canvas.scales(), shapes: canvas.shapes, fixed: String::new() })
}

/// Where the lines meet each other and the axes.
fn corners(lines: &[Line]) -> Vec<Point> {
    let axes = [[0, 1], [1, 0]].map(|unit| Line { constant: Rational::ZERO, multiples: unit.map(Rational::from) });
    let meetings = lines
        .iter()
        .enumerate()
        .flat_map(|(at, line)| lines[..at].iter().chain(&axes).filter_map(move |other| line.meeting(other)));
    meetings.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Whether there are cases as close to a point as one likes. It looks along the lines through it, and between them.
fn touches(task: &Task, cases: Formula, variables: &[Id], lines: &[Line], [x, y]: &Point) -> bool {
    const MOST_THROUGH: usize = 4;
    let is_through = |line: &&Line| (&line.constant + &line.multiples[0] * x + &line.multiples[1] * y).is_zero();
    let mut ways: Vec<Point> = [[0, 0], [0, 1], [1, 0]].map(|way| way.map(Rational::from)).into();
    let through = lines.iter().filter(is_through).take(MOST_THROUGH);
    ways.extend(through.map(|Line { multiples: [a, b], .. }| [b.clone(), -a]));
    ways.extend(ways.clone().into_iter().map(|[a, b]| [-a, -b]));
    let tiny = Rational::from(1u64 << 60);
    let pairs = ways.iter().enumerate().flat_map(|(at, way)| ways[..at].iter().map(move |other| (way, other)));
    let mut nearby = pairs.map(|([a, b], [c, d])| [x + (a + c) / &tiny, y + (b + d) / &tiny]);
    nearby.any(|point| task.smt.holds(&mut Model::new(variables.iter().copied().zip(point)), cases))
}

/// The places on an axis of the corners among the cases, of the other corners, and of a point of each region.
struct Marks {
    inside: Vec<Rational>,
    outside: Vec<Rational>,
    examples: Vec<Rational>,
}

/// A window around what is to be seen, whose margins stop where the cases do.
fn window(task: &mut Task, cases: Formula, variable: Id, Marks { inside, outside, examples }: &Marks) -> Axis {
    let range = task.smt.range(variable).clone();
    let ends = |values: &[&[Rational]]| {
        let values = values.iter().copied().flatten();
        let ends = [values.clone().min(), values.max()].map(|end| end.cloned().unwrap_or_default());
        ends.map(|end| if range.integer { end.round().into() } else { end })
    };
    let [least, most] = ends(&[inside, examples]);
    // If the corners among the cases give no scale, the others show how steep a boundary is.
    let has_scale = inside.iter().any(|value| *value != inside[0]);
    let [from, to] = if has_scale { [least.clone(), most.clone()] } else { ends(&[inside, examples, outside]) };
    let widest = match to - from {
        span if range.integer => span.max(8.into()),
        span if span.is_zero() => Rational::ONE,
        span => span / Rational::from(2),
    };
    let [low, high] = [(least, -1), (most, 1)].map(|(end, side)| {
        let mut margin = &widest * Rational::from(side);
        for _ in 0..4 {
            let half = &margin / Rational::from(2);
            let half = if range.integer { half.trunc().into() } else { half };
            let edge = task.smt.constant(&end + &half);
            let within = if side < 0 { task.smt.at_least(variable, edge) } else { task.smt.at_least(edge, variable) };
            let beyond = task.smt.all([cases, !within]);
            if !matches!(task.smt.model(beyond), Ok(None)) {
                break;
            }
            margin = half;
        }
        end + margin
    });
    Axis::between(range.low.into_iter().fold(low, Ord::max), range.high.into_iter().fold(high, Ord::min), range.integer)
}

/// The variables that the regions or the assumptions read: first those that most comparisons of the regions do.
fn by_importance(task: &Task, regions: &[Formula]) -> Vec<Id> {
    let nodes = cone(&task.smt, regions.iter().map(|region| region.node()), |_| true);
    let atoms = nodes.into_iter().filter(|&node| matches!(task.smt.node(node), Node::Atom(_)));
    let read: Vec<_> = atoms.flat_map(|atom| task.smt.unknowns_in(atom)).collect();
    let mut variables = [read.clone(), task.smt.unknowns_in(task.covered.node())].concat();
    variables
        .sort_by_key(|variable| (std::cmp::Reverse(read.iter().filter(|other| *other == variable).count()), *variable));
    variables.dedup();
    variables
}

/// Values for the variables that are not drawn, with which many of the regions show. Small ones show too little.
fn busiest(task: &mut Task, regions: &[Formula], others: &[Id]) -> Searched<Option<Model>> {
    const MOST_TRIED: usize = 12;
    let (mut models, mut best) = (task.draw(MOST_TRIED, 1)?, None);
    for &region in regions.iter().take(MOST_TRIED) {
        models.extend(task.small_model(region)?);
    }
    for mut model in models {
        let values = task.smt.constants(&mut model, others);
        let (pinned, mut count) = (task.smt.same(others, &values), 0);
        for &other in regions {
            let shows = task.smt.all([other, pinned]);
            count += usize::from(task.smt.model(shows)?.is_some());
        }
        let size =
            others.iter().fold(Rational::ZERO, |sum, &other| sum + task.smt.value(&mut model, other).min(5.into()));
        let merit = (count, size);
        if best.as_ref().is_none_or(|(most, _)| merit > *most) {
            best = Some((merit, model));
        }
    }
    Ok(best.map(|(_, model)| model))
}

fn lines_of(task: &Task, regions: &[Formula], variables: &[Id]) -> Vec<Line> {
    let line = |node: Id| {
        let Node::Atom(sum) = task.smt.node(node) else { return None };
        let mut multiples = [Rational::ZERO, Rational::ZERO];
        for (part, multiple) in &sum.parts {
            multiples[variables.iter().position(|variable| variable == part)?] = multiple.clone();
        }
        Some(Line { constant: sum.constant.clone(), multiples })
    };
    let nodes = cone(&task.smt, regions.iter().map(|region| region.node()), |_| true);
    nodes.into_iter().filter_map(line).take(MOST_LINES).collect()
}

/// The longest runs of equal values, each with its first position and the one after its last.
fn runs(values: &[Option<usize>]) -> Vec<(usize, i64, i64)> {
    let (mut found, mut start) = (Vec::new(), 0);
    for run in values.chunk_by(|a, b| a == b) {
        found.extend(run[0].map(|value| (value, start, start + run.len() as i64)));
        start += run.len() as i64;
    }
    found
}

impl Canvas<'_, '_> {
    fn region_at(&self, point: &Point) -> Option<usize> {
        let mut model = Model::new(self.variables.iter().copied().zip(point.iter().cloned()));
        self.regions.iter().position(|&region| self.task.smt.holds(&mut model, region))
    }

    fn spot(&self, point: &Point) -> Spot {
        [0, 1].map(|at| self.axes[at].place(&point[at]))
    }

    fn fill(&mut self) {
        let [across, up] = &self.axes;
        let row =
            |row| (0..across.stripes).map(|column| self.region_at(&[across.middle(column), up.middle(row)])).collect();
        let (rows, mut bottom): (Vec<Vec<_>>, _) = ((0..up.stripes).map(row).collect(), 0);
        for alike in rows.chunk_by(|a, b| a == b) {
            let top = bottom + alike.len() as i64;
            for (region, start, end) in runs(&alike[0]) {
                let [from, to] = [(start, bottom), (end, top)].map(|(x, y)| self.spot(&[across.edge(x), up.edge(y)]));
                self.shapes.push((region, Shape::Patch(from, to)));
            }
            bottom = top;
        }
    }

    /// Draws the parts of a line that are a boundary, for the region that they belong to.
    fn trace(&mut self, line: &Line) {
        let Some(solved) = (0..2).rfind(|&at| !self.axes[at].is_whole && !line.multiples[at].is_zero()) else { return };
        let (along, nudge) = (&self.axes[1 - solved], &self.axes[solved].stripe / Rational::from(1024));
        let point = |own: Rational, other: Rational| if solved == 0 { [own, other] } else { [other, own] };
        let owner = |stripe| {
            let (middle, on) = (along.middle(stripe), line.at(solved, &along.middle(stripe)));
            let [below, here, above] =
                [&on - &nudge, on.clone(), &on + &nudge].map(|own| self.region_at(&point(own, middle.clone())));
            here.filter(|_| below != here || above != here)
        };
        let mut parts = runs(&(0..along.stripes).map(owner).collect::<Vec<_>>());
        if along.is_whole {
            parts = parts
                .into_iter()
                .flat_map(|(region, start, end)| (start..end).map(move |at| (region, at, at + 1)))
                .collect();
        }
        for (region, start, end) in parts {
            let end_at = |edge| {
                let other = if along.is_whole { along.middle(start) } else { along.edge(edge) };
                self.spot(&point(line.at(solved, &other), along.edge(edge)))
            };
            self.shapes.push((region, Shape::Boundary(end_at(start), end_at(end))));
        }
    }

    fn mark_if_unseen(&mut self, point: &Point) {
        let unseen = self.region_at(point).filter(|region| self.shapes.iter().all(|(other, _)| other != region));
        self.shapes.extend(unseen.map(|region| (region, Shape::Dot(self.spot(point)))));
    }

    fn scales(&self) -> Vec<Scale> {
        let (task, program) = (self.task, self.task.program);
        let scale = |(variable, axis): (&Id, &Axis)| {
            let cell = program.cells.iter().find(|cell| {
                let terms = if task.outcome.contains(variable) { &task.anywhere } else { &task.start };
                terms.get(&cell.slot) == Some(variable) && program.variables[cell.variable].start.is_none()
            })?;
            let ty = &program.variables[cell.variable].ty;
            let label = |tick: &Rational| {
                let name =
                    ty.enumeration.and_then(|names| program.enums[names].get(usize::try_from(tick.floor() - 1).ok()?));
                match name {
                    Some(name) => name.clone(),
                    None if ty.domain.kind == Kind::Bool => tick.is_one().to_string(),
                    None => tick.to_f64().value().to_string(),
                }
            };
            Some(Scale {
                name: program.cell_name(cell),
                ticks: axis.ticks.iter().map(|tick| (axis.place(tick), label(tick))).collect(),
            })
        };
        self.variables.iter().zip(&self.axes).filter_map(scale).collect()
    }
}
