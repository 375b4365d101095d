//! SVG shapes, text and colours.

use unicode_width::UnicodeWidthChar;

use crate::cli::view::ink::inert;

/// A colour on a light page, and on a dark one.
#[derive(Clone, Copy)]
pub struct Colour(&'static str, &'static str);

pub const PAPER: Colour = Colour("#ffffff", "#12161d");
pub const INK: Colour = Colour("#1c2330", "#e6ebf2");
pub const FAINT: Colour = Colour("#5b6676", "#9aa6b6");
pub const RULE: Colour = Colour("#aab3c0", "#556071");
pub const WASH: Colour = Colour("#f5f7fa", "#1c222c");
pub const JOINED: Colour = Colour("#2458c6", "#82aeff");
pub const JOINED_WASH: Colour = Colour("#e9f0ff", "#182847");
pub const SHARED: Colour = Colour("#0a7562", "#52d2b6");
pub const SHARED_WASH: Colour = Colour("#e3f7f1", "#11302b");
pub const GAPPED: Colour = Colour("#8f35b5", "#d9a0f5");
pub const GAPPED_WASH: Colour = Colour("#f8eefd", "#2d1d38");
pub const AWAITED: Colour = Colour("#9c5500", "#f2b45c");
pub const AWAITED_WASH: Colour = Colour("#fff6e6", "#322613");

const PALETTE: [Colour; 13] = [
    PAPER,
    INK,
    FAINT,
    RULE,
    WASH,
    JOINED,
    JOINED_WASH,
    SHARED,
    SHARED_WASH,
    GAPPED,
    GAPPED_WASH,
    AWAITED,
    AWAITED_WASH,
];

const MARGIN: f64 = 18.0;

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// A `stroke-dasharray`, or nothing for a solid line.
    pub dashes: &'static str,
}

/// The line from a word up to what it anchors.
pub const LEADER: Pen = Pen { colour: RULE, width: 1.6, dashes: "0.1 4" };

#[derive(Clone, Copy)]
pub struct Font {
    pub colour: Colour,
    pub size: f64,
    pub bold: bool,
}

pub const WORD: Font = Font { colour: INK, size: 16.0, bold: false };
pub const SMALL: Font = Font { colour: FAINT, size: 11.0, bold: false };

impl Font {
    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    /// An estimate for common sans-serif faces, since the reader's own is not known.
    pub fn width(self, text: &str) -> f64 {
        let ems = |character: char| match character {
            'i' | 'j' | 'l' | 'I' | '.' | ',' | '\'' | ' ' => 0.3,
            'f' | 'r' | 't' | '-' | '(' | ')' => 0.38,
            'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.9,
            _ if character.is_uppercase() => 0.72,
            _ => 0.58 * character.width().unwrap_or_default() as f64,
        };
        inert(text).chars().map(ems).sum::<f64>() * self.size * if self.bold { 1.07 } else { 1.0 }
    }
}

pub type Point = (f64, f64);

/// One picture.
pub struct Canvas {
    pub width: f64,
    pub height: f64,
    /// The picture runs from right to left, as its sentence does.
    mirrored: bool,
    body: String,
}

impl Canvas {
    pub fn new(width: f64, height: f64, tokens: &[String]) -> Self {
        let letter = tokens.iter().flat_map(|token| token.chars()).find(|it| it.is_alphabetic());
        let mirrored = matches!(
            letter,
            Some('\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
        );
        Self { width, height, mirrored, body: String::new() }
    }

    fn place(&self, (x, y): Point) -> Point {
        (if self.mirrored { self.width - x } else { x }, y)
    }

    pub fn text(&mut self, centre: Point, text: &str, font: Font) {
        let ((x, y), Font { colour, size, bold }) = (self.place(centre), font);
        let weight = if bold { r#" font-weight="600""# } else { "" };
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"{size}\" fill=\"{}\"{weight}>{}</text>\n",
            y + 0.35 * size,
            colour.0,
            escape(text),
        );
    }

    pub fn frame(
        &mut self,
        centre: Point,
        size: Point,
        radius: f64,
        fill: Colour,
        pen: Option<Pen>,
    ) {
        let ((x, y), (width, height)) = (self.place(centre), size);
        self.body += &format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
             rx=\"{radius}\" fill=\"{}\"{}/>\n",
            x - width / 2.0,
            y - height / 2.0,
            fill.0,
            pen.map(stroke).unwrap_or_default(),
        );
    }

    /// An SVG path: each command with its points.
    pub fn path(&mut self, steps: &[(char, &[Point])], pen: Pen) {
        let mut data = String::new();
        for (command, points) in steps {
            data.push(*command);
            for (x, y) in points.iter().map(|&point| self.place(point)) {
                data += &format!("{x:.1} {y:.1} ");
            }
        }
        self.body += &format!("<path d=\"{}\" fill=\"none\"{}/>\n", data.trim_end(), stroke(pen));
    }

    pub fn line(&mut self, from: Point, to: Point, pen: Pen) {
        self.path(&[('M', &[from]), ('L', &[to])], pen);
    }
}

fn stroke(Pen { colour, width, dashes }: Pen) -> String {
    let solid = format!(" stroke=\"{}\" stroke-width=\"{width}\"", colour.0);
    if dashes.is_empty() { solid } else { format!("{solid} stroke-dasharray=\"{dashes}\"") }
}

fn escape(text: &str) -> String {
    // XML has no way to write these two characters.
    let text = inert(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The pictures one below the other, on their own background so that any page suits them.
///
/// The light colours are plain attributes, which every converter to PDF reads.
pub fn document(title: &str, pictures: &[Canvas]) -> String {
    let width = pictures.iter().map(|it| it.width).fold(0.0, f64::max).ceil() + 2.0 * MARGIN;
    let (mut top, mut body) = (MARGIN, String::new());
    for picture in pictures {
        let left = ((width - picture.width) / 2.0).round();
        body += &format!("<g transform=\"translate({left} {top})\">\n{}</g>\n", picture.body);
        top += picture.height.ceil() + 2.0 * MARGIN;
    }
    let height = top - MARGIN;
    let dark = PALETTE.map(|Colour(light, dark)| {
        format!(
            ".conjoin [fill=\"{light}\"]{{fill:{dark}}} .conjoin [stroke=\"{light}\"]{{stroke:{dark}}}"
        )
    });
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"conjoin\" role=\"img\" width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {width} {height}\" text-anchor=\"middle\" \
         stroke-linecap=\"round\" font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\">\n\
         <title>{}</title>\n<style>@media (prefers-color-scheme:dark){{\n{}\n}}</style>\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"10\" fill=\"{}\"/>\n{body}</svg>\n",
        escape(title),
        dark.join("\n"),
        PAPER.0,
    )
}
