//! The CPU evaluator agrees with the GPU.

use fastrand::Rng;
use fragment_lib::compiler::shader::{Expr, Names, Wgsl, Writer};
use fragment_lib::compiler::{Analysis, Cause, Input, Stage, all_lanes};
use fragment_lib::{Function, InputPort, Library, Scalar, Type, Widget};

use super::compute::{Job, mismatches, on_cpu, on_gpu};
use crate::support::case::BUILTIN;

/// Mostly inside the port's range, but also outside it, and the 0 and 1 that folding treats apart.
fn generate(port: &InputPort, rng: &mut Rng) -> Vec<f64> {
    let (low, high) = port.range.unwrap_or((-3.0, 3.0));
    let mut lane = |_| {
        port.ty.scalar().convert(match (&port.widget, port.ty.scalar(), rng.u8(..12)) {
            (Widget::Choices(names), ..) => rng.usize(..names.len()) as f64,
            (_, Scalar::Bool, _) | (.., 0) => rng.bool().into(),
            (_, Scalar::Float, 1) => rng.f64() * 6.0 - 3.0,
            _ => low + rng.f64() * (high - low),
        })
    };
    (0..port.ty.components()).map(&mut lane).collect()
}

fn cases(function: &Function, rng: &mut Rng) -> Vec<Vec<f64>> {
    (0..24)
        .map(|_| function.arguments().iter().flat_map(|port| generate(port, rng)).collect())
        .collect()
}

fn assert_agreement(declarations: &str, jobs: &[Job]) {
    let mut all = Vec::new();
    for (job, gpu) in jobs.iter().zip(on_gpu(declarations, jobs)) {
        let (found, compared) = mismatches(job, &gpu);
        assert!(compared > 0, "{} was never finite", job.call);
        all.extend(found.into_iter().take(2));
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn on_every_built_in_node_at_every_type() {
    let mut rng = Rng::with_seed(1);
    let functions: Vec<&Function> =
        BUILTIN.nodes().flat_map(|fragment| fragment.functions()).map(Result::unwrap).collect();
    let mut evaluated = 0;
    for batch in functions.chunks(24) {
        let (mut names, mut jobs) = (Names::default(), Vec::new());
        let whole = |function: &Function| {
            let wanted: Vec<_> =
                function.outputs().iter().map(|port| all_lanes(port.ty.components())).collect();
            Analysis::opaque(function, Cause::Argument).variant.slice(function, &wanted)
        };
        batch.iter().for_each(|function| {
            whole(function).code(function, Stage::Pixel).function().reserve_names(&mut names)
        });
        ["numbers", "first", "given", "case_id"].into_iter().for_each(|name| names.reserve(name));
        let mut writer = Writer::new(&Wgsl, "", names);
        for &function in batch {
            let (slice, cases) = (whole(function), cases(function, &mut rng));
            // Texture reads and derivatives are never evaluated, and nothing else may fail to be.
            if slice.takes_derivative
                || slice.discards
                || function.arguments().iter().any(|port| matches!(port.ty, Type::Texture(_)))
            {
                continue;
            }
            assert!(cases.iter().all(|case| on_cpu(function, case).is_some()));
            let call = slice.code(function, Stage::Pixel).call(|input| {
                let (Input::Value(index) | Input::Sampler(index)) = input;
                Expr::local(format!("@{index}"), function.arguments()[index].ty)
            });
            let call = writer.text_of(&call);
            jobs.push(Job { call, function: function.clone(), cases });
        }
        evaluated += jobs.len();
        if !jobs.is_empty() {
            writer.functions(&[]);
            assert_agreement(&writer.finish().text, &jobs);
        }
    }
    assert!(evaluated * 3 > functions.len() * 2, "only {evaluated} of {}", functions.len());
}

/// Each gives a `vec4f` from the floats `a`, `b` and `c`, and the whole numbers `i`, `j`, `u` and `v`.
const BUILT_IN_FUNCTIONS: &[&str] = &[
    "a % b",
    "tan(a)",
    "asin(a / 3.1)",
    "acos(a / 3.1)",
    "atan(a)",
    "atan2(a, b)",
    "sinh(a) + cosh(b)",
    "tanh(a)",
    "asinh(a)",
    "acosh(abs(a) + 1.1)",
    "atanh(a / 3.1)",
    "exp(a) + exp2(b)",
    "log(a) + log2(b)",
    "pow(a, b)",
    "inverseSqrt(a)",
    "ceil(a) + 8.0 * trunc(b)",
    "round(floor(a * 2.0) * 0.5)",
    "sign(a) * degrees(b)",
    "fma(a, b, c)",
    "smoothstep(a, a + abs(b) + 0.1, c)",
    "clamp(a, min(b, c), max(b, c))",
    "step(a, b)",
    "modf(a).fract + 8.0 * modf(b).whole",
    "frexp(a + 4.0).fract + vec4f(frexp(b + 4.0).exp)",
    "ldexp(a, i % 4)",
    "quantizeToF16(a)",
    "faceForward(a, b, c)",
    "reflect(a, b)",
    "refract(normalize(a + 0.1), normalize(b + 0.1), abs(c.x))",
    "vec4f(cross(a.xyz, b.xyz), distance(a, b))",
    "mat4x4f(a, b, c, a.wzyx) * b",
    "a * mat4x4f(a, b, c, c.yxwz)",
    "(mat2x4f(a, b) * mat3x2f(c.xy, c.zw, a.xz))[2]",
    "vec4f(transpose(mat3x4f(a, b, c))[1], determinant(mat4x4f(a, b, c, a.wzyx)))",
    "vec4f(determinant(mat3x3f(a.xyz, b.xyz, c.xyz)), (mat2x2f(a.xy, a.zw) * 2.0 - mat2x2f(b.xy, b.zw))[1], f32(all(a < b) || any(a == c)))",
    "vec4f(i / j) + 0.01 * vec4f(i % max(abs(j), vec4i(1)) * vec4i(i > vec4i()))",
    "vec4f(u / v % 997u)",
    "vec4f((i * 1103515245 + j) % 2 * vec4i(i > vec4i(9999)))  + vec4f(vec4u(i * 1103515245) >> vec4u(24))",
    "vec4f((u - v) >> vec4u(24)) + vec4f(i >> (v & vec4u(3)))",
    "vec4f(((u << v) ^ ~v | u & v) >> vec4u(24))",
    "vec4f(abs(i) + sign(j) * clamp(-i, vec4i(-2), vec4i(3)))",
    "vec4f(countOneBits(u) + 40u * countLeadingZeros(v))",
    "vec4f(countTrailingZeros(i) + 40 * firstLeadingBit(j))",
    "vec4f(firstTrailingBit(i)) + vec4f(reverseBits(u) >> vec4u(26))",
    "vec4f(extractBits(i, v.x & 3u, v.y & 7u)) + vec4f(extractBits(u, 2u, 3u))",
    "vec4f(insertBits(u, v, v.x & 3u, 3u))",
    "vec4f(vec4u(a * 20.0)) + vec4f(vec4i(b * 20.0))",
    "vec4f(bitcast<vec4u>(a) >> vec4u(23)) + f32(dot(i, j) & 63)",
    "unpack4x8snorm(pack4x8unorm(a / 3.0) | 0x01010101u) * 0.1",
    "unpack4x8unorm(pack4x8snorm(round(a * 30.0) / 127.0))",
    "vec4f(unpack2x16float(pack2x16float(a.xy)), unpack2x16snorm(pack2x16snorm(b.xy / 2.0)) + unpack2x16unorm(pack2x16unorm(c.xy)))",
    "vec4f(unpack4xI8(pack4xI8(i))) + vec4f(unpack4xU8(pack4xU8Clamp(u * 9u)))",
    "vec4f(unpack4xI8(pack4xI8Clamp(i * 9))) + f32(dot4I8Packed(pack4xU8(u), pack4xI8(j)) + i32(dot4U8Packed(u.x, v.x)))",
];

#[test]
fn on_the_functions_and_operators_of_wgsl() {
    let function = |(index, body): (usize, &&str)| {
        format!(
            "/// @node test.f{index}\n/// @param i range=-40..40\n/// @param j range=-40..40\n/// @param u range=0..40\n/// @param v range=0..31
            fn case{index}(a: vec4f, b: vec4f, c: vec4f, i: vec4i, j: vec4i, u: vec4u, v: vec4u) -> vec4f {{ return {body}; }}\n"
        )
    };
    let source: String = BUILT_IN_FUNCTIONS.iter().enumerate().map(function).collect();
    let library = Library::default().with_source("test.wgsl", &source);
    assert_eq!(library.problems(), []);
    let mut rng = Rng::with_seed(2);
    let job = |index: usize| {
        let function =
            library.node(&format!("test.f{index}")).unwrap().default_function().unwrap().clone();
        super::random::fragments::assert_printed_code_agrees(
            &function,
            &cases(&function, &mut rng),
            BUILT_IN_FUNCTIONS[index],
        );
        Job {
            call: format!("case{index}(@0, @1, @2, @3, @4, @5, @6)"),
            cases: cases(&function, &mut rng),
            function,
        }
    };
    assert_agreement(&source, &(0..BUILT_IN_FUNCTIONS.len()).map(job).collect::<Vec<_>>());
}
