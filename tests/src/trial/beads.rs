//! Random trees of balls that barely overlap or barely miss each other, over a level bed. Their pieces
//! and contacts are known by construction, and a mesh of them is judged with no code of regionc's.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use regionc::{Deck, Mesh, MeshOptions};

use super::{Dice, Point, Vector};

/// The regions' numbers. There are two kinds of bead, and the rest lies below the bed or above it.
const LOWER: u32 = 3;
const UPPER: u32 = 4;
/// What is not meant to be near is at least so far apart.
const CLEAR: f64 = 0.04;
/// Every cell of a model without narrow places has angles over this, in degrees.
const ROOMY_ANGLE: f64 = 5.0;

struct Bead {
    centre: Point,
    radius: f64,
    /// 1 or 2. Where the kinds overlap, the first has the lens.
    region: u32,
}

/// Balls in the unit cube. Each is near one earlier ball, and well clear of all others.
pub struct Beads {
    beads: Vec<Bead>,
    /// The height of the bed, which is near the lowest point of any ball.
    bed: f64,
    /// Whether no gap or overlap is narrow.
    is_roomy: bool,
}

/// How a trial ended that did not fail.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// If not, the mesh came with the warning `unfaithful`.
    pub is_faithful: bool,
    /// The least dihedral angle, in degrees.
    pub least_angle: f64,
}

/// What is joined to what.
#[derive(Debug, PartialEq)]
struct Topology {
    /// How many pieces each region has.
    pieces: [usize; 4],
    /// The regions that share a face, the lower first.
    contacts: BTreeSet<[u32; 2]>,
}

impl Beads {
    /// Every fourth seed is roomy. In the others, gaps and overlaps go down to a millionth of the cube.
    pub fn new(seed: u64) -> Self {
        let mut dice = Dice::new(seed);
        let is_roomy = seed.is_multiple_of(4);
        let gap = |dice: &mut Dice| {
            let width = if is_roomy { dice.freely(0.04, 0.06) } else { dice.size(1e-6, 0.03) };
            if dice.one_in(3) { width } else { -width }
        };
        let mut beads = vec![Bead {
            centre: Point::new(0.5, 0.5, 0.55),
            radius: dice.freely(0.12, 0.16),
            region: 1,
        }];
        let count = dice.random.usize(2..6);
        while beads.len() < count {
            let parent = dice.random.usize(..beads.len());
            let radius = dice.freely(0.09, 0.14);
            let centre = beads[parent].centre
                + dice.direction() * (beads[parent].radius + radius + gap(&mut dice));
            let is_clear = |(index, other): (usize, &Bead)| {
                index == parent || (other.centre - centre).norm() > other.radius + radius + CLEAR
            };
            if centre.iter().all(|&x| (x - 0.5).abs() < 0.39 - radius)
                && beads.iter().enumerate().all(is_clear)
            {
                let region = if beads.len() == 1 || dice.one_in(3) { 2 } else { 1 };
                beads.push(Bead { centre, radius, region });
            } else if dice.one_in(200) {
                beads.truncate(1);
            }
        }
        let mut bottoms: Vec<_> = beads.iter().map(|bead| bead.centre.z - bead.radius).collect();
        bottoms.sort_by(f64::total_cmp);
        let gap = gap(&mut dice);
        // The bed cuts the lowest ball alone, and only where no other covers that.
        let lowest = beads
            .iter()
            .find(|bead| bead.centre.z - bead.radius == bottoms[0])
            .map(|bead| bead.centre - Vector::z() * bead.radius);
        let is_bare = beads
            .iter()
            .filter(|bead| {
                lowest.is_some_and(|point| (point - bead.centre).norm() < bead.radius + CLEAR)
            })
            .count()
            == 1;
        let bed =
            bottoms[0] - if is_bare && bottoms[1] > bottoms[0] - gap + CLEAR { gap } else { 0.06 };
        Self { beads, bed, is_roomy }
    }

    /// The model as a deck.
    pub fn deck(&self) -> String {
        let bed = self.bed;
        let mut text = format!(
            "surface/wall/reflect/box/0,0,0/1,1,1\nsurface/bed/intrface/plane/0,0,{bed} &\n/1,0,{bed}/0,1,{bed}\n"
        );
        for (index, Bead { centre, radius, .. }) in self.beads.iter().enumerate() {
            _ = writeln!(
                text,
                "surface/s{index}/intrface/sphere/ &\n{},{},{}/ &\n{radius}",
                centre.x, centre.y, centre.z
            );
        }
        let union = |region: u32| {
            let members = self.beads.iter().enumerate().filter(|(_, bead)| bead.region == region);
            members.map(|(index, _)| format!("le s{index}")).collect::<Vec<_>>().join(" or ")
        };
        let rest = "le wall and not first and not second";
        text + &format!(
            "region/first/{}\nregion/second/( {} ) and not first\nregion/lower/{rest} and le bed\nregion/upper/{rest} and gt bed\n",
            union(1),
            union(2)
        )
    }

    /// In a tree, each overlap of two balls of one kind makes one piece fewer.
    fn topology(&self) -> Topology {
        let mut pieces = [0, 0, 1, 1];
        let mut contacts = BTreeSet::from([[1, UPPER], [2, UPPER], [LOWER, UPPER]]);
        for (index, bead) in self.beads.iter().enumerate() {
            let mut earlier = self.beads[..index].iter();
            let overlapped = earlier
                .find(|other| (other.centre - bead.centre).norm() < other.radius + bead.radius);
            pieces[bead.region as usize - 1] +=
                usize::from(overlapped.is_none_or(|other| other.region != bead.region));
            contacts.extend(overlapped.filter(|other| other.region != bead.region).map(|_| [1, 2]));
            contacts
                .extend((bead.centre.z - bead.radius < self.bed).then_some([bead.region, LOWER]));
        }
        Topology { pieces, contacts }
    }

    /// Meshes the model. It fails if the mesh is wrong without a warning, or if its topology is right
    /// and is warned of.
    pub fn trial(&self, size: f64) -> Result<Outcome, String> {
        let mesh = Deck::parse(&self.deck())
            .and_then(|deck| deck.check()?.into_sound()?.mesh(&MeshOptions::new().size(size)));
        let mesh = mesh.map_err(|error| error.to_string())?;
        let warnings: Vec<_> = mesh
            .warnings()
            .filter(|warning| warning.rule() == "unfaithful")
            .map(|warning| warning.message())
            .collect();
        let least_angle = least_angle(&mesh);
        let is_topological = |message: &&str| {
            ["part", "piece", "share a face", "crack"].iter().any(|word| message.contains(word))
        };
        match self.judge(&mesh) {
            Err(fault) if warnings.is_empty() => Err(format!("in silence, {fault}")),
            Ok(()) if warnings.iter().any(is_topological) => {
                Err(format!("it is falsely warned of: {warnings:?}"))
            }
            _ if self.is_roomy && least_angle < ROOMY_ANGLE => {
                Err(format!("a cell has an angle of {least_angle} degrees"))
            }
            _ => Ok(Outcome { is_faithful: warnings.is_empty(), least_angle }),
        }
    }

    fn judge(&self, mesh: &Mesh) -> Result<(), String> {
        let points: Vec<_> = mesh.points().map(Point::from).collect();
        let regions: Vec<_> = mesh.regions().collect();
        let mut faces = HashMap::<[u32; 3], Vec<usize>>::new();
        for (cell, nodes) in mesh.cells().enumerate() {
            for skipped in 0..4 {
                let mut face = [1, 2, 3].map(|k| nodes[(skipped + k) % 4]);
                face.sort_unstable();
                faces.entry(face).or_default().push(cell);
            }
        }
        let mut neighbours = vec![Vec::new(); regions.len()];
        let mut contacts = BTreeSet::new();
        for (face, cells) in faces {
            let corners = face.map(|node| points[node as usize]);
            let is_on_wall = |axis: usize| {
                [0.0, 1.0]
                    .iter()
                    .any(|end| corners.iter().all(|corner| (corner[axis] - end).abs() < 1e-9))
            };
            match cells[..] {
                [a, b] if regions[a] == regions[b] => {
                    neighbours[a].push(b);
                    neighbours[b].push(a);
                }
                [a, b] => {
                    contacts.insert([regions[a].min(regions[b]), regions[a].max(regions[b])]);
                    if let Some(stray) = corners.iter().find(|corner| self.distance(corner) > 1e-6)
                    {
                        return Err(format!("the node at {stray} is on no surface"));
                    }
                }
                [_] if (0..3).any(is_on_wall) => {}
                _ => return Err(format!("there is a crack at {}", corners[0])),
            }
        }
        let mut pieces = [0; 4];
        let mut is_reached = vec![false; regions.len()];
        for seed in 0..regions.len() {
            pieces[regions[seed] as usize - 1] += usize::from(!is_reached[seed]);
            let mut stack = vec![seed];
            while let Some(cell) = stack.pop() {
                if !std::mem::replace(&mut is_reached[cell], true) {
                    stack.extend(&neighbours[cell]);
                }
            }
        }
        let found = Topology { pieces, contacts };
        if found == self.topology() {
            Ok(())
        } else {
            Err(format!("it has {found:?}, not {:?}", self.topology()))
        }
    }

    /// The distance to the nearest surface.
    fn distance(&self, point: &Point) -> f64 {
        let to_beads =
            self.beads.iter().map(|bead| ((point - bead.centre).norm() - bead.radius).abs());
        to_beads.fold((point.z - self.bed).abs(), f64::min)
    }
}

/// The least dihedral angle, in degrees. That of an inverted cell is negative.
fn least_angle(mesh: &Mesh) -> f64 {
    let points: Vec<_> = mesh.points().map(Point::from).collect();
    // Each is an edge and the other two corners, in an even permutation.
    let hinges =
        [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 2, 0], [2, 3, 0, 1]];
    let angle = |[a, b, c, d]: [Point; 4]| {
        let [first, second] = [c, d].map(|corner| (b - a).cross(&(corner - a)));
        libm::atan2(first.dot(&(d - a)) * (b - a).norm(), first.dot(&second)).to_degrees()
    };
    let angles = mesh.cells().flat_map(|nodes| {
        hinges.map(|hinge| angle(hinge.map(|corner| points[nodes[corner] as usize])))
    });
    angles.fold(180.0, f64::min)
}
