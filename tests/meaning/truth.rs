//! Truth, not spelling: on small random models a coordination is true exactly when its clauses are.

use std::hash::{DefaultHasher, Hash, Hasher};

use conjoin::Clause;

use crate::support::ENGLISH;

const MODELS: u64 = 200;
const THINGS: [&str; 4] = ["Kim", "Lee", "Sue", "she"];

/// A function with its arguments. `a & b` is the function `&`.
struct Formula(String, Vec<Formula>);

fn read(text: &str) -> Formula {
    fn conjunction(text: &mut &str) -> Formula {
        let mut members = vec![application(text)];
        while let Some(rest) = text.strip_prefix(" & ") {
            *text = rest;
            members.push(application(text));
        }
        if members.len() == 1 { members.remove(0) } else { Formula("&".to_owned(), members) }
    }
    fn application(text: &mut &str) -> Formula {
        let (name, rest) = text.split_at(text.find(['(', ')', ',', ' ']).unwrap_or(text.len()));
        let mut arguments = Vec::new();
        *text = rest;
        if let Some(rest) = text.strip_prefix('(') {
            *text = rest;
            arguments.push(conjunction(text));
            while let Some(rest) = text.strip_prefix(", ") {
                *text = rest;
                arguments.push(conjunction(text));
            }
            *text = text.strip_prefix(')').expect("a bracket");
        }
        Formula(name.to_owned(), arguments)
    }
    let mut rest = text;
    let formula = conjunction(&mut rest);
    assert_eq!(rest, "", "{text}");
    formula
}

/// The model of a number decides each atom by a hash. Events are left out.
fn holds(Formula(name, arguments): &Formula, model: u64, bound: &[(&str, &str)]) -> bool {
    let here = |formula: &Formula| holds(formula, model, bound);
    let cases = || {
        let [variable, restriction, body] = &arguments[..] else {
            panic!("{name} is no quantifier")
        };
        let bindings = THINGS.map(|thing| [bound, &[(variable.0.as_str(), thing)]].concat());
        let fitting = bindings.into_iter().filter(|bound| holds(restriction, model, bound));
        fitting.map(|bound| holds(body, model, &bound)).collect::<Vec<bool>>()
    };
    match name.as_str() {
        "&" => arguments.iter().all(here),
        "or" => arguments.iter().any(here),
        "not" | "neither" => !arguments.iter().any(here),
        "will" | "can" => here(&arguments[0]),
        "some" => cases().contains(&true),
        "no" => !cases().contains(&true),
        "every" => !cases().contains(&false),
        _ => {
            let things = arguments.iter().filter(|it| !it.0.starts_with('e'));
            let value = |Formula(name, _): &Formula| {
                let thing = bound.iter().rfind(|it| it.0 == name).map(|it| it.1);
                thing.or(THINGS.into_iter().find(|it| it == name)).expect(name).to_owned()
            };
            let mut hasher = DefaultHasher::new();
            (model, name, things.map(value).collect::<Vec<_>>()).hash(&mut hasher);
            hasher.finish().is_multiple_of(2)
        }
    }
}

/// The truth of a sentence's first reading in each model.
fn truths(sentence: &str) -> Vec<bool> {
    let meaning = ENGLISH.best(&mut ENGLISH.parser.stream(), sentence).expect(sentence).unwrap();
    let formula = read(&meaning.to_string());
    (0..MODELS).map(|model| holds(&formula, model, &[])).collect()
}

fn each(all: Vec<Vec<bool>>, is_choice: bool) -> Vec<bool> {
    let decides = |model: usize| all.iter().any(|truths| truths[model] == is_choice);
    (0..MODELS as usize).map(|model| decides(model) == is_choice).collect()
}

/// The truth of some clauses that have their first `depth` conjuncts in common.
fn combined(clauses: &[Clause], depth: usize) -> Vec<bool> {
    let Some(conjunct) = clauses[0].conjuncts.get(depth) else {
        return truths(&clauses[0].text).iter().map(|&truth| truth != clauses[0].denied).collect();
    };
    let groups = clauses.chunk_by(|a, b| a.conjuncts[depth] == b.conjuncts[depth]);
    let is_choice = ["or", "either"].contains(&conjunct.conjunction.as_str());
    each(groups.map(|group| combined(group, depth + 1)).collect(), is_choice)
}

#[test]
fn a_sentence_is_true_exactly_when_its_clauses_are() {
    let frames = [
        "_ sang + danced",
        "_ will sing + dance",
        "_ did not sing + dance",
        "_ sang + _ danced",
        "_ invited + admired Lee",
        "_ invited + Sue admired Lee",
        "_ invited _ + she _",
        "_ did not invite Lee + she Kim",
        "Sue will sing + _ dance",
        "_ invited Kim but not Lee",
        "_ neither sang nor danced",
        "Kim invited every boy + no girl",
        "_ or _ sang",
        "_ invited _ or _",
    ];
    let phrases = ["Kim", "Lee", "every boy", "no girl"];
    let (mut rng, mut split, mut whole) = (fastrand::Rng::with_seed(1), 0, 0);
    for frame in frames.iter().flat_map(|frame| [frame; 8]) {
        let word = |word| match word {
            "_" => rng.choice(phrases).unwrap(),
            "+" => rng.choice(["and", "or"]).unwrap(),
            word => word,
        };
        let sentence = frame.split(' ').map(word).collect::<Vec<_>>().join(" ");
        let result = ENGLISH.parse(&mut ENGLISH.parser.stream(), &sentence, 1);
        let clauses = ENGLISH.parser.clauses(&result.derivations[0], &result.tokens, &sentence);
        assert!(truths(&sentence) == combined(&clauses, 0), "{sentence}: {clauses:?}");
        *if clauses.len() > 1 { &mut split } else { &mut whole } += 1;
    }
    assert!(split >= 50 && whole >= 10, "{split} split, {whole} whole");
}

#[test]
fn conjoined_quantifiers_are_each_said_of_the_clause() {
    for (sentence, clauses, is_choice) in [
        ("no boy and no girl left", ["no boy left", "no girl left"], false),
        ("every boy and girl sang", ["every boy sang", "every girl sang"], false),
        ("no boy or girl left", ["no boy left", "no girl left"], false),
        ("Kim found a unicorn or a horse", ["Kim found a unicorn", "Kim found a horse"], true),
        ("Kim did not find a cat or a dog", ["Kim found no cat", "Kim found no dog"], false),
        (
            "Kim can't invite Sue or she Kim",
            ["Kim can't invite Sue", "she can't invite Kim"],
            false,
        ),
        ("Kim did not invite Lee but Sue", ["Kim did not invite Lee", "Kim invited Sue"], false),
        ("Kim and Lee sang and danced respectively", ["Kim sang", "Lee danced"], false),
    ] {
        let wanted = each(clauses.map(truths).to_vec(), is_choice);
        assert!(wanted.contains(&true) && wanted.contains(&false), "{sentence} is trivial");
        assert!(truths(sentence) == wanted, "{sentence}");
    }
}
