//! The picture of a derivation graph. Each node stands over its word, so no line crosses a node.

use conjoin::protocol::graph::{Graph, Operation};

use super::canvas::{
    AWAITED, AWAITED_WASH, Canvas, Colour, FAINT, Font, GAPPED, GAPPED_WASH, INK, JOINED,
    JOINED_WASH, LEADER, PAPER, Pen, Point, RULE, SHARED, SHARED_WASH, SMALL, WASH, WORD,
};
use super::plan::{Item, Link, Plan, Role};

const BOX_HEIGHT: f64 = 44.0;
const ROW_HEIGHT: f64 = 100.0;
/// The least room between neighbours in a row.
const SPACING: f64 = 16.0;
/// The room between the ends of the links at one side of a box.
const PORT_SPACING: f64 = 30.0;
const SWATCH: f64 = 24.0;
const TITLE: Font = Font { colour: INK, size: 15.0, bold: true };

/// Where things stand from left to right.
struct Columns {
    items: Vec<f64>,
    tokens: Vec<f64>,
    width: f64,
}

enum Key {
    Node(Role),
    Link(Operation),
}

const LEGEND: [(Key, &str); 6] = [
    (Key::Link(Operation::Subst), "substitution"),
    (Key::Link(Operation::Adjoin), "adjunction"),
    (Key::Link(Operation::Conjoin), "conjunct"),
    (Key::Node(Role::Shared), "shared"),
    (Key::Node(Role::Gapped), "gapped copy"),
    (Key::Node(Role::Predicted), "predicted"),
];

pub fn draw(graph: &Graph, tokens: &[String]) -> Canvas {
    let plan = Plan::new(graph, tokens);
    let rows = plan.items.iter().map(|item| item.row + 1).max().unwrap_or(1);
    let mut columns = columns(&plan, tokens, rows);
    let legend: Vec<_> = LEGEND.iter().filter(|(key, _)| key.occurs_in(&plan)).collect();
    let legend_width: f64 = legend.iter().map(|(_, name)| key_width(name)).sum();
    let width = columns.width.max(legend_width);
    for x in columns.items.iter_mut().chain(&mut columns.tokens) {
        *x += (width - columns.width) / 2.0;
    }
    let words = middle(rows - 1) + BOX_HEIGHT / 2.0 + 34.0;
    let height = words + if legend.is_empty() { 10.0 } else { 46.0 };
    let mut canvas = Canvas::new(width, height, tokens);

    for (item, &x) in plan.items.iter().zip(&columns.items) {
        if let Some((word, font)) = word_of(item, tokens) {
            canvas.line((x, middle(item.row)), (x, words - 14.0), LEADER);
            if !item.place.is_spoken {
                canvas.text((x, words), word, font);
            }
        }
    }
    for (token, &x) in tokens.iter().zip(&columns.tokens) {
        canvas.text((x, words), token, WORD);
    }
    draw_links(&mut canvas, &plan, &columns.items);
    for (item, &x) in plan.items.iter().zip(&columns.items) {
        let y = middle(item.row);
        draw_box(&mut canvas, (x, y), (box_width(item), BOX_HEIGHT), item.role);
        canvas.text((x, y - 7.0), &item.title, TITLE.coloured(look(item.role).0));
        canvas.text((x, y + 10.0), &item.detail, SMALL);
    }
    draw_legend(&mut canvas, &legend, ((width - legend_width) / 2.0, words + 38.0));
    canvas
}

fn middle(row: usize) -> f64 {
    row as f64 * ROW_HEIGHT + BOX_HEIGHT / 2.0
}

fn box_width(item: &Item) -> f64 {
    (TITLE.width(&item.title).max(SMALL.width(&item.detail)) + 22.0).max(56.0)
}

/// What stands for an item in the sentence below the graph.
fn word_of<'a>(item: &'a Item, tokens: &'a [String]) -> Option<(&'a str, Font)> {
    match item.role {
        _ if item.place.is_spoken => Some((tokens.get(item.place.token)?, WORD)),
        Role::Gapped => Some((&item.title, WORD.coloured(GAPPED))),
        Role::Predicted | Role::Open => Some(("…", WORD.coloured(AWAITED))),
        _ => None,
    }
}

/// Sets each item as far left as it goes, with room for the lines above and below it.
fn columns(plan: &Plan, tokens: &[String], rows: usize) -> Columns {
    let mut tops: Vec<usize> = plan.items.iter().map(|item| item.row).collect();
    for link in &plan.links {
        tops[link.child] = tops[link.child].min(plan.items[link.parent].row + 1);
    }
    // How far each row is taken. The last is the sentence.
    let mut taken = vec![-SPACING; rows + 1];
    let mut place = |item: Option<usize>, word: Option<&str>| {
        let top = item.map_or(rows, |item| tops[item]);
        let reach = |row: usize| match item.map(|item| &plan.items[item]) {
            _ if row == rows => word.map_or(0.0, |word| WORD.width(word) / 2.0),
            Some(item) if row == item.row => box_width(item) / 2.0,
            Some(item) if row < item.row => PORT_SPACING / 2.0,
            _ => 0.0,
        };
        let x = (top..=rows).map(|row| taken[row] + SPACING + reach(row)).fold(0.0, f64::max);
        (top..=rows).for_each(|row| taken[row] = x + reach(row));
        x
    };
    let (mut items, mut words) = (vec![0.0; plan.items.len()], Vec::new());
    for index in plan.spoken_order() {
        let item = &plan.items[index];
        while words.len() < item.place.token.min(tokens.len()) {
            words.push(place(None, Some(&tokens[words.len()])));
        }
        items[index] = place(Some(index), word_of(item, tokens).map(|(word, _)| word));
        if item.place.is_spoken && words.len() == item.place.token {
            words.push(items[index]);
        }
    }
    while let Some(token) = tokens.get(words.len()) {
        words.push(place(None, Some(token)));
    }
    Columns { items, tokens: words, width: taken.into_iter().fold(0.0, f64::max) }
}

/// The x at which each link meets the box at its `near` end, in the order of the far ends.
fn ports(plan: &Plan, xs: &[f64], ends: fn(&Link) -> (usize, usize)) -> Vec<f64> {
    let mut at_item = vec![Vec::new(); plan.items.len()];
    for (index, link) in plan.links.iter().enumerate() {
        let (near, far) = ends(link);
        at_item[near].push((xs[far], index));
    }
    let mut ports = vec![0.0; plan.links.len()];
    for (near, mut links) in at_item.into_iter().enumerate() {
        links.sort_by(|one, other| one.0.total_cmp(&other.0));
        let gaps = links.len().saturating_sub(1) as f64;
        let step = PORT_SPACING.min((box_width(&plan.items[near]) - 24.0) / gaps.max(1.0));
        for (order, (_, index)) in links.into_iter().enumerate() {
            ports[index] = xs[near] + (order as f64 - gaps / 2.0) * step;
        }
    }
    ports
}

fn draw_links(canvas: &mut Canvas, plan: &Plan, xs: &[f64]) {
    let starts = ports(plan, xs, |link| (link.parent, link.child));
    let ends = ports(plan, xs, |link| (link.child, link.parent));
    let mut addresses = Vec::new();
    for ((link, from), to) in plan.links.iter().zip(starts).zip(ends) {
        let (parent, child) = (&plan.items[link.parent], &plan.items[link.child]);
        let top = middle(parent.row) + BOX_HEIGHT / 2.0;
        let bottom = middle(child.row) - BOX_HEIGHT / 2.0;
        // The link bends within the gap below its parent, and then falls straight.
        let bend = top + ROW_HEIGHT - BOX_HEIGHT - 8.0;
        let mut pen = link_pen(link.operation);
        if child.role == Role::Shared {
            pen.colour = SHARED;
        }
        let curve = [(from, top + 30.0), (to, bend - 34.0), (to, bend)];
        canvas.path(&[('M', &[(from, top)]), ('C', &curve), ('L', &[(to, bottom)])], pen);
        addresses.push(((to, bottom - 12.0), &link.address, pen.colour));
    }
    for (centre, address, colour) in addresses {
        canvas.frame(centre, (SMALL.width(address) + 6.0, 13.0), 6.0, PAPER, None);
        canvas.text(centre, address, SMALL.coloured(colour));
    }
}

fn link_pen(operation: Option<Operation>) -> Pen {
    let (colour, width, dashes) = match operation {
        Some(Operation::Subst) => (FAINT, 1.4, ""),
        Some(Operation::Adjoin) => (FAINT, 1.4, "6 5"),
        Some(Operation::Conjoin) => (JOINED, 2.6, ""),
        None => (AWAITED, 1.6, "0.1 4"),
    };
    Pen { colour, width, dashes }
}

/// The colours of a role's title and background, and its outline. Outlines differ in grey too.
fn look(role: Role) -> (Colour, Colour, Pen) {
    let pen = |colour, width, dashes| Pen { colour, width, dashes };
    match role {
        Role::Heard => (INK, WASH, pen(RULE, 1.2, "")),
        Role::Conjunction => (JOINED, JOINED_WASH, pen(JOINED, 1.6, "")),
        Role::Shared => (SHARED, SHARED_WASH, pen(SHARED, 1.2, "")),
        Role::Gapped => (GAPPED, GAPPED_WASH, pen(GAPPED, 1.6, "6 4")),
        Role::Predicted => (AWAITED, AWAITED_WASH, pen(AWAITED, 1.8, "0.1 4")),
        Role::Open => (AWAITED, PAPER, pen(AWAITED, 1.2, "0.1 4")),
    }
}

fn draw_box(canvas: &mut Canvas, centre: Point, (width, height): Point, role: Role) {
    let (_, fill, pen) = look(role);
    let radius = if role == Role::Conjunction { height / 2.0 } else { (height / 4.0).min(8.0) };
    canvas.frame(centre, (width, height), radius, fill, Some(pen));
    if role == Role::Shared {
        canvas.frame(centre, (width - 6.0, height - 6.0), radius - 2.5, fill, Some(pen));
    }
}

impl Key {
    fn occurs_in(&self, plan: &Plan) -> bool {
        match *self {
            Self::Node(role) => plan.items.iter().any(|item| item.role == role),
            Self::Link(operation) => plan.links.iter().any(|it| it.operation == Some(operation)),
        }
    }
}

fn key_width(name: &str) -> f64 {
    SWATCH + 6.0 + SMALL.width(name) + SPACING
}

fn draw_legend(canvas: &mut Canvas, legend: &[&(Key, &str)], (left, y): Point) {
    let mut x = left + SPACING / 2.0;
    for (key, name) in legend {
        match *key {
            Key::Node(role) => draw_box(canvas, (x + SWATCH / 2.0, y), (SWATCH, 14.0), role),
            Key::Link(operation) => canvas.line((x, y), (x + SWATCH, y), link_pen(Some(operation))),
        }
        canvas.text((x + SWATCH + 6.0 + SMALL.width(name) / 2.0, y), name, SMALL);
        x += key_width(name);
    }
}
