//! The web page, embedded in the binary.

mod desk;

pub use self::desk::{Desk, desk_json};

/// The page loads nothing from elsewhere, and runs nothing that is not in its own files.
pub const CONTENT_SECURITY_POLICY: &str =
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub struct Asset {
    pub content_type: &'static str,
    pub body: &'static [u8],
}

/// Each file at the path that it has from this folder, so that imports work on disk as on the web.
macro_rules! embed {
    ($($up:literal $path:literal),* $(,)?) => {
        [$(($path, include_str!(concat!($up, $path)))),*]
    };
}

const FILES: &[(&str, &str)] = &embed![
    "." "/index.html",
    "." "/page/adviser.js",
    "." "/page/app.js",
    "." "/page/dom.js",
    "." "/page/drafts.js",
    "." "/page/editor.css",
    "." "/page/editor.js",
    "." "/page/examples.js",
    "." "/page/field.js",
    "." "/page/graph.js",
    "." "/page/house.js",
    "." "/page/icon.svg",
    "." "/page/inspector.js",
    "." "/page/layout.js",
    "." "/page/link.js",
    "." "/page/offers.js",
    "." "/page/panels.js",
    "." "/page/parser.js",
    "." "/page/pictures.css",
    "." "/page/save.js",
    "." "/page/steady.js",
    "." "/page/style.css",
    "." "/page/syntax.js",
    "." "/page/task.js",
    "." "/page/tree.js",
    "." "/page/verdict.js",
    "." "/page/words.js",
    "." "/page/workspace.js",
    "." "/vendor/codemirror.LICENSE.txt",
    "." "/vendor/codemirror.js",
    "." "/vendor/dagre.esm.js",
    "." "/vendor/dagre.esm.js.LEGAL.txt",
    "../../.." "/grammars/tutorial/cafe.ctag",
    "../../.." "/grammars/tutorial/commands.yaml",
    "../../.." "/protocol/javascript/src/browser.js",
    "../../.." "/protocol/javascript/src/client.js",
    "../../.." "/protocol/javascript/src/errors.js",
    "../../.." "/protocol/javascript/src/link.js",
    "../../.." "/protocol/javascript/src/transcript.js",
];

/// The file at an HTTP path, such as `/`.
pub fn asset(path: &str) -> Option<Asset> {
    let (path, text) = match path {
        "/" => FILES[0],
        _ => *FILES.iter().find(|(name, _)| *name == path)?,
    };
    let content_type = match path.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    Some(Asset { content_type, body: text.as_bytes() })
}
