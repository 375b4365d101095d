//! The named grammars, each compiled once for every set of options in use.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use parking_lot::{Mutex, RwLock};

use crate::meaning::Interpreter;
use crate::pace;
use crate::protocol::fault::{Code, Fault};
use crate::protocol::settings::Recipe;
use crate::{Definition, Grammar, GrammarError, Options, Parser, Stream, StreamError, Weights};

/// About what compiling a large grammar takes.
const VARIANT_BYTES: usize = 32 << 20;

/// A grammar that is ready for use.
pub struct Engine {
    pub parser: Parser,
    pub interpreter: Option<Interpreter>,
    /// Holds the command line's names, which are then compiled once for all connections.
    prototype: Mutex<Option<Stream>>,
    /// The engine whose compiled grammar and names it uses, if it is only that one with other choices.
    base: Option<Arc<Self>>,
}

impl Engine {
    pub fn new(
        grammar: &Arc<Grammar>,
        weights: Option<Arc<Weights>>,
        recipe: &Recipe,
    ) -> Result<Self, GrammarError> {
        let mut options = recipe.options.clone();
        options.weights = weights;
        let parser = Parser::new(Arc::clone(grammar), &options)?;
        let interpreter = Interpreter::new(Arc::clone(grammar));
        let interpreter = interpreter.map(|it| it.with_limits(recipe.meaning));
        Ok(Self { parser, interpreter, prototype: Mutex::default(), base: None })
    }

    fn with_choices(self: Arc<Self>, options: &Options) -> Arc<Self> {
        let own = self.parser.options();
        if (own.beam, own.approximate) == (options.beam, options.approximate) {
            return self;
        }
        let (parser, interpreter) = (self.parser.with_choices(options), self.interpreter.clone());
        Arc::new(Self { parser, interpreter, prototype: Mutex::default(), base: Some(self) })
    }

    /// A new stream with the command line's names, which are the same at every call.
    pub fn stream_with(&self, names: &[Definition]) -> Result<Stream, StreamError> {
        if let Some(base) = &self.base {
            return Ok(base.stream_with(names)?.sibling_on(&self.parser));
        }
        let mut prototype = self.prototype.lock();
        if let Some(prototype) = &*prototype {
            return Ok(prototype.sibling());
        }
        let mut stream = self.parser.stream();
        pace::unbroken(|| stream.define(names, false))?;
        Ok(prototype.insert(stream).sibling())
    }

    fn limit_shared_cache(&self, bytes: usize) {
        self.parser.limit_shared_cache(bytes);
        // It would keep the old cache alive.
        self.prototype.lock().iter_mut().for_each(|stream| *stream = stream.sibling());
    }
}

/// One loading of a grammar.
pub struct Edition {
    grammar: Arc<Grammar>,
    /// Compiled with the command line's options, and kept for good.
    standard: (Recipe, Arc<Engine>),
    variants: Mutex<HashMap<Recipe, Arc<Variant>>>,
}

type Variant = OnceLock<Result<Arc<Engine>, Fault>>;

impl Edition {
    pub fn new(
        grammar: Grammar,
        weights: Option<Arc<Weights>>,
        recipe: Recipe,
    ) -> Result<Self, GrammarError> {
        let grammar = Arc::new(grammar);
        let engine = Arc::new(Engine::new(&grammar, weights, &recipe)?);
        Ok(Self { grammar, standard: (recipe.compiled_part(), engine), variants: Mutex::default() })
    }

    /// The grammar compiled with `options`. At most `limit` such variants are kept.
    pub fn engine(&self, recipe: &Recipe, limit: usize) -> Result<Arc<Engine>, Fault> {
        Ok(self.compiled(&recipe.compiled_part(), limit)?.with_choices(&recipe.options))
    }

    fn compiled(&self, options: &Recipe, limit: usize) -> Result<Arc<Engine>, Fault> {
        if *options == self.standard.0 {
            return Ok(Arc::clone(&self.standard.1));
        }
        let variant = {
            let mut variants = self.variants.lock();
            if !variants.contains_key(options) && variants.len() >= limit {
                variants.retain(|_, variant| is_in_use(variant));
                if variants.len() >= limit {
                    let message =
                        format!("a grammar can be in use with {limit} other sets of options");
                    return Err(Fault::new(Code::TooManyVariants, message));
                }
            }
            if !variants.contains_key(options) {
                Fault::need_room(VARIANT_BYTES, "another set of options")?;
            }
            Arc::clone(variants.entry(options.clone()).or_default())
        };
        // Outside the lock, so that only those who want these options wait for them.
        pace::once(&variant, || self.compile(options)).clone()
    }

    fn shed(&self, cache_bytes: usize) {
        let mut variants = self.variants.lock();
        variants.retain(|_, variant| is_in_use(variant));
        let engines = variants.values().filter_map(|variant| variant.get()?.clone().ok());
        let engines: Vec<_> = engines.chain([self.standard.1.clone()]).collect();
        drop(variants);
        engines.iter().for_each(|engine| engine.limit_shared_cache(cache_bytes / engines.len()));
    }

    fn compile(&self, options: &Recipe) -> Result<Arc<Engine>, Fault> {
        let weights = self.standard.1.parser.options().weights.clone();
        Engine::new(&self.grammar, weights, options).map(Arc::new).map_err(|error| {
            // Only the messages: file names and source lines are not for clients.
            let messages: Vec<&str> = error.diagnostics().iter().map(|it| &*it.message).collect();
            Fault::new(Code::BadOptions, messages.join("; "))
        })
    }
}

fn is_in_use(variant: &Arc<Variant>) -> bool {
    Arc::strong_count(variant) > 1
        || matches!(variant.get(), Some(Ok(engine)) if Arc::strong_count(engine) > 1)
}

/// The present edition of each grammar.
#[derive(Default)]
pub struct Catalogue {
    editions: RwLock<Vec<(String, Arc<Edition>)>>,
}

impl Catalogue {
    /// Adds a grammar, or takes the place of its last edition for utterances still to begin.
    pub fn publish(&self, name: &str, edition: Edition) {
        let mut edition = Arc::new(edition);
        let mut editions = self.editions.write();
        match editions.iter_mut().find(|entry| entry.0 == name) {
            // Swapped, so that the old edition is freed after the lock is.
            Some(entry) => std::mem::swap(&mut entry.1, &mut edition),
            None => editions.push((name.to_owned(), edition)),
        }
    }

    /// Frees the variants that are not in use, and a grammar's shared caches past `cache_bytes`.
    pub fn shed(&self, cache_bytes: usize) {
        let editions: Vec<_> = self.editions.read().iter().map(|entry| entry.1.clone()).collect();
        editions.iter().for_each(|edition| edition.shed(cache_bytes));
    }

    pub fn names(&self) -> Vec<String> {
        self.editions.read().iter().map(|entry| entry.0.clone()).collect()
    }

    pub fn edition(&self, name: &str) -> Result<Arc<Edition>, Fault> {
        let found =
            self.editions.read().iter().find(|entry| entry.0 == name).map(|it| it.1.clone());
        found.ok_or_else(|| {
            let message = format!("no grammar is named {name:?}; there are {:?}", self.names());
            Fault::new(Code::UnknownGrammar, message)
        })
    }
}
