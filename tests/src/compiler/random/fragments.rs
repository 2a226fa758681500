//! What analysis claims about a random fragment holds numerically, and the code that is printed
//! for it computes the same. Both lean on the evaluator, which is first checked against the GPU.

use fastrand::Rng;
use fragment_lib::compiler::shader::{Expr, Names, Wgsl, Writer};
use fragment_lib::compiler::{
    Analysis, Analyzer, Cause, Class, Fact, Input, Mask, Stage, Style, all_lanes,
};
use fragment_lib::{Function, Library};

use super::code::{HELPERS, fragment};
use crate::compiler::compute::{Job, mismatches, on_cpu, on_gpu, sensitivity};
use crate::support::case::seeds;

fn parse(source: &str) -> Function {
    let library = Library::default().with_source("random.wgsl", source);
    assert_eq!(library.problems(), [], "{source}");
    library.nodes().next().unwrap().default_function().unwrap().clone()
}

fn number(rng: &mut Rng) -> f64 {
    f64::from(rng.f32() * 3.0 - 1.5)
}

/// What is known of `a.x`, `a.y`, `b`, `k` and `c`.
fn pattern(rng: &mut Rng) -> Vec<Fact> {
    let known = |rng: &mut Rng| Fact::known([0.0, 1.0, number(rng)][rng.usize(..3)]);
    let b = [
        Fact::unknown(Class::Affine),
        Fact::unknown(Class::Uniform),
        Fact::unknown(Class::Varying),
        known(rng),
    ][rng.usize(..4)];
    let k = if rng.u8(..4) == 0 { known(rng) } else { Fact::unknown(Class::Uniform) };
    vec![Fact::unknown(Class::Affine), Fact::unknown(Class::Affine), b, k, known(rng)]
}

/// The arguments at two vertices of one draw, and at a pixel a share `T` of the way between them.
const T: f64 = 0.375;

fn edge(facts: &[Fact], rng: &mut Rng) -> [Vec<f64>; 3] {
    let mut lane = |fact: &Fact| {
        let (start, end, other) =
            (fact.value().unwrap_or_else(|| number(rng)), number(rng), number(rng));
        match fact.class() {
            Class::Known | Class::Uniform => [start; 3],
            Class::Affine => [start, end, f64::from((start + (end - start) * T) as f32)],
            Class::Varying => [start, end, other],
        }
    };
    let lanes: Vec<[f64; 3]> = facts.iter().map(&mut lane).collect();
    [0, 1, 2].map(|place| lanes.iter().map(|lane| lane[place]).collect())
}

fn is_near(a: f64, b: f64, scale: f64) -> bool {
    (a - b).abs() <= 1e-3 * (1.0 + scale.abs())
}

/// The first claim of `analysis` that `function` breaks.
fn broken_claim(
    analysis: &Analysis,
    function: &Function,
    facts: &[Fact],
    rng: &mut Rng,
) -> Option<String> {
    (0..6).find_map(|_| {
        let cases = edge(facts, rng);
        let [start, end, between] = cases.each_ref().map(|case| on_cpu(function, case).unwrap());
        let holds = |(lane, fact): &(usize, &Fact)| {
            let (start, end, between) = (start[*lane], end[*lane], between[*lane]);
            !(start + end + between).is_finite()
                || match fact.class() {
                    Class::Known => fact.value() == Some(start) && start == end,
                    Class::Uniform => start == end && end == between,
                    Class::Affine => is_near(between, start + (end - start) * T, start.abs() + end.abs()),
                    Class::Varying => true,
                }
        };
        let (lane, fact) = analysis.facts.iter().enumerate().find(|claim| !holds(claim))?;
        Some(format!("lane {lane} is not {fact:?} for {facts:?}: {cases:?} give {start:?}, {end:?} and {between:?}"))
    })
}

#[test]
fn whatever_is_called_affine_is_affine() {
    let mut claims = [0; 4];
    for seed in seeds(400) {
        let (source, mut rng) = (HELPERS.to_owned() + &fragment("f", seed), Rng::with_seed(seed));
        let function = parse(&source);
        for _ in 0..3 {
            let facts = pattern(&mut rng);
            let analysis = Analyzer::default().analyze(&function, &facts, Style::Shared);
            analysis.facts.iter().for_each(|fact| claims[fact.class() as usize] += 1);
            assert_eq!(
                broken_claim(&analysis, &function, &facts, &mut rng),
                None,
                "seed {seed}:\n{source}"
            );
        }
    }
    // An analysis that called everything varying would pass the above.
    assert!(claims.iter().all(|&count| count * 50 > claims.iter().sum()), "{claims:?}");
}

/// A rule is made unsound by showing the analysis other code than is run.
#[test]
fn an_unsound_rule_is_caught() {
    for (rule, real, believed) in [
        ("abs is linear", "abs(", "("),
        ("a conversion to a whole number is linear", "f32(i32(", "f32(f32("),
        (
            "an early return does not depend on its condition",
            "if f32(i) > limit { return f32(i); }",
            "",
        ),
        ("a write through a pointer is not seen", "*place += by;", ""),
    ] {
        let is_caught = (0..400).any(|seed| {
            let (source, mut rng) =
                (HELPERS.to_owned() + &fragment("f", seed), Rng::with_seed(seed));
            let facts = pattern(&mut rng);
            let analysis = Analyzer::default().analyze(
                &parse(&source.replace(real, believed)),
                &facts,
                Style::Shared,
            );
            broken_claim(&analysis, &parse(&source), &facts, &mut rng).is_some()
        });
        assert!(is_caught, "{rule}");
    }
}

/// Prints the slice of `analysis` that gives the `wanted` lanes of one output, with the known
/// arguments as literals, and reads it back as a fragment with the same parameters.
pub fn reprinted(
    function: &Function,
    analysis: &Analysis,
    facts: &[Fact],
    output: usize,
    wanted: Mask,
) -> (Function, String) {
    let masks: Vec<Mask> = (0..function.outputs().len())
        .map(|other| if other == output { wanted } else { 0 })
        .collect();
    let slice = analysis.variant.slice(function, &masks);
    let (mut facts, mut arguments) = (facts.iter(), Vec::new());
    for (index, port) in function.arguments().iter().enumerate() {
        let lanes: Vec<Option<f64>> =
            facts.by_ref().take(port.ty.components()).map(Fact::value).collect();
        arguments.push(match lanes.into_iter().collect::<Option<Vec<f64>>>() {
            Some(lanes) => Expr::literal(port.ty, &lanes),
            None => Expr::local(format!("given{index}"), port.ty),
        });
    }
    let (code, mut names) = (slice.code(function, Stage::Pixel), Names::default());
    code.function().reserve_names(&mut names);
    let mut writer = Writer::new(&Wgsl, "", names);
    let call = writer.text_of(
        &code.call(|(Input::Value(index) | Input::Sampler(index))| arguments[index].clone()),
    );
    writer.functions(&[]);
    let parameters: Vec<String> = function
        .arguments()
        .iter()
        .enumerate()
        .map(|(index, port)| format!("given{index}: {}", port.ty))
        .collect();
    let source = format!(
        "{}\n/// @node test.again\nfn again({}) -> {} {{ return {call}; }}",
        writer.finish().text,
        parameters.join(", "),
        function.outputs()[output].ty
    );
    (parse(&source), source)
}

/// For a function with one output.
pub fn assert_printed_code_agrees(function: &Function, cases: &[Vec<f64>], name: &str) {
    let facts = vec![Fact::unknown(Class::Varying); cases[0].len()];
    let (again, source) = reprinted(
        function,
        &Analysis::opaque(function, Cause::Argument),
        &facts,
        0,
        all_lanes(function.outputs()[0].ty.components()),
    );
    for case in cases {
        assert_eq!(
            format!("{:?}", on_cpu(&again, case)),
            format!("{:?}", on_cpu(function, case)),
            "{name}\n{source}"
        );
    }
}

#[test]
fn specialised_code_computes_what_the_original_does() {
    for seed in seeds(300) {
        let (source, mut rng) = (HELPERS.to_owned() + &fragment("f", seed), Rng::with_seed(seed));
        let (function, facts) = (parse(&source), pattern(&mut rng));
        let analysis = match seed % 3 {
            0 => Analysis::opaque(&function, Cause::Argument),
            1 => Analyzer::default().analyze(&function, &facts, Style::Shared),
            _ => Analyzer::default().analyze(&function, &facts, Style::Baked),
        };
        let (output, wanted) = [(0, 1), (1, 1), (1, 2), (1, 3)][rng.usize(..4)];
        let (again, printed) = reprinted(&function, &analysis, &facts, output, wanted);
        for case in (0..3).flat_map(|_| edge(&facts, &mut rng)) {
            let (expected, found) =
                (on_cpu(&function, &case).unwrap(), on_cpu(&again, &case).unwrap());
            for lane in (0..found.len())
                .filter(|lane| wanted >> lane & 1 == 1 && expected[output + lane].is_finite())
            {
                // A folded `mix` of equal ends is exact, where the written one rounds.
                let agrees = expected[output + lane] == found[lane]
                    || is_near(
                        expected[output + lane],
                        found[lane],
                        1e3 * sensitivity(&function, &case, &expected)[output + lane],
                    );
                assert!(
                    agrees,
                    "seed {seed}, {case:?}: {expected:?}, but {found:?}\n{source}\n{printed}"
                );
            }
        }
    }
}

#[test]
fn the_evaluator_runs_them_as_the_gpu_does() {
    let all: Vec<u64> = seeds(60).collect();
    for batch in all.chunks(20) {
        let mut rng = Rng::with_seed(batch[0]);
        let sources: Vec<String> =
            batch.iter().map(|&seed| fragment(&format!("case{seed}"), seed)).collect();
        let mut job = |(seed, source): (&u64, &String)| Job {
            call: format!("case{seed}(@0, @1, @2, @3)"),
            function: parse(&(HELPERS.to_owned() + source)),
            cases: (0..16).map(|_| (0..5).map(|_| number(&mut rng)).collect()).collect(),
        };
        let jobs: Vec<Job> = batch.iter().zip(&sources).map(&mut job).collect();
        for ((job, gpu), source) in
            jobs.iter().zip(on_gpu(&(HELPERS.to_owned() + &sources.concat()), &jobs)).zip(&sources)
        {
            assert_eq!(mismatches(job, &gpu).0, [""; 0], "{source}");
        }
    }
}
