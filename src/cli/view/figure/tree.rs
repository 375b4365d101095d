//! The picture of a derived tree, with its words on one line.

use conjoin::protocol::graph::{Constituent, Leaf};

use super::canvas::{AWAITED, Canvas, FAINT, Font, GAPPED, INK, LEADER, Pen, WORD};

const ROW_HEIGHT: f64 = 46.0;
/// Half the height of a label, with the room around it.
const CLEARANCE: f64 = 11.0;
const SPACING: f64 = 18.0;
const PHRASE: Font = Font { colour: INK, size: 14.0, bold: true };
const BRANCH: Pen = Pen { colour: FAINT, width: 1.2, dashes: "" };

pub fn draw(tree: &[Constituent], tokens: &[String]) -> Canvas {
    let labels: Vec<_> = tree.iter().map(label).collect();
    let children = children(tree);
    let mut widths = vec![0.0; tree.len()];
    let below =
        |widths: &[f64], node: usize| children[node].iter().map(|&it| widths[it]).sum::<f64>();
    for (node, (text, font)) in labels.iter().enumerate().rev() {
        widths[node] = below(&widths, node).max(font.width(text) + SPACING);
    }
    let mut lefts = vec![0.0; tree.len()];
    for node in 0..tree.len() {
        let mut left = lefts[node] + (widths[node] - below(&widths, node)) / 2.0;
        for &child in &children[node] {
            lefts[child] = left;
            left += widths[child];
        }
    }
    let mut xs = vec![0.0; tree.len()];
    for node in (0..tree.len()).rev() {
        xs[node] = match (children[node].first(), children[node].last()) {
            (Some(&first), Some(&last)) => (xs[first] + xs[last]) / 2.0,
            _ => lefts[node] + widths[node] / 2.0,
        };
    }

    let y_at = |depth: usize| depth as f64 * ROW_HEIGHT + CLEARANCE;
    let words = y_at(tree.iter().map(|node| node.depth).max().unwrap_or_default());
    let width = widths.first().copied().unwrap_or_default();
    let mut canvas = Canvas::new(width, words + CLEARANCE, tokens);
    for (node, (text, font)) in labels.iter().enumerate() {
        let is_word = tree[node].leaf == Some(Leaf::Token);
        let y = if is_word { words } else { y_at(tree[node].depth) };
        canvas.text((xs[node], y), text, *font);
        for &child in &children[node] {
            let (from, to) = ((xs[node], y + CLEARANCE), (xs[child], y + ROW_HEIGHT - CLEARANCE));
            let lowest = (xs[child], words - CLEARANCE - 2.0);
            match tree[child].leaf {
                Some(Leaf::Token) if children[node].len() > 1 => {
                    canvas.line(from, to, BRANCH);
                    canvas.line(to, lowest, LEADER);
                }
                Some(Leaf::Token) => canvas.line(from, lowest, LEADER),
                Some(Leaf::Gap) => {
                    canvas.line(from, to, Pen { colour: GAPPED, dashes: "5 4", ..BRANCH })
                }
                Some(Leaf::Open) => canvas.line(from, to, Pen { colour: AWAITED, ..LEADER }),
                _ => canvas.line(from, to, BRANCH),
            }
        }
    }
    canvas
}

fn label(node: &Constituent) -> (String, Font) {
    match node.leaf {
        None => (node.label.clone(), PHRASE),
        Some(Leaf::Token) => (node.label.clone(), WORD),
        Some(Leaf::Empty) => ("ε".to_owned(), WORD.coloured(FAINT)),
        Some(Leaf::Gap) => (format!("({})", node.label), PHRASE.coloured(GAPPED)),
        Some(Leaf::Open) => (format!("{}?", node.label), PHRASE.coloured(AWAITED)),
    }
}

fn children(tree: &[Constituent]) -> Vec<Vec<usize>> {
    let (mut children, mut path) = (vec![Vec::new(); tree.len()], Vec::<usize>::new());
    for (index, node) in tree.iter().enumerate() {
        path.truncate(node.depth);
        if let Some(&parent) = path.last() {
            children[parent].push(index);
        }
        path.push(index);
    }
    children
}
