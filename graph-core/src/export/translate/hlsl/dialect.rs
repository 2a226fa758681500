//! The words of HLSL, as both FXC and DXC take them.
//!
//! A column of a WGSL matrix is a row of the HLSL one, so that `m[i]` and the constructors mean the
//! same. `mul` then takes its operands the other way round.

use std::fmt::Write as _;
use std::sync::LazyLock;

use fragment_lib::compiler::shader::jumps::Jump;
use fragment_lib::compiler::shader::{
    Builtin, Dialect, Expr, Interpolation, Loop, Op, Precedence, Role, Spelling, Statement, Struct,
    Syntax, SystemValue, Ty, visit_statements,
};
use naga::{BinaryOperator as B, DerivativeAxis, DerivativeControl, MathFunction as F};
use rustc_hash::FxHashSet;

use super::super::keywords;
use super::super::passes::emulate::is_uncommon;
use crate::{Scalar, TextureKind, Type};

static KEYWORDS: LazyLock<FxHashSet<&str>> =
    LazyLock::new(|| keywords::parse(include_str!("keywords.txt")));

/// FXC reserves these in upper and lower case alike.
const IN_ANY_CASE: &str = "asm decl dword float matrix pass pixelshader string technique texture \
    texture1d texture2d texture3d texturecube vector vertexshader";

/// Each is a type by itself, and with a size such as `3` or `3x4` after it.
const SCALARS: &str = "bool double dword float half int uint min10float min12int min16float min16int \
    min16uint float16_t float32_t float64_t int16_t int32_t int64_t uint16_t uint32_t uint64_t \
    int8_t4_packed uint8_t4_packed";

pub(super) struct Hlsl;

impl Dialect for Hlsl {
    fn syntax(&self) -> Syntax {
        Syntax::CWithInitializers
    }

    fn write_identifier(&self, out: &mut String, name: &str) {
        let mut sizes = SCALARS.split(' ').filter_map(|scalar| name.strip_prefix(scalar));
        let is_reserved = KEYWORDS.contains(name)
            || IN_ANY_CASE.split(' ').any(|word| word.eq_ignore_ascii_case(name))
            || sizes
                .any(|size| matches!(size.as_bytes(), [] | [b'1'..=b'4'] | [_, b'x', b'1'..=b'4']));
        keywords::write_avoiding(out, name, is_reserved, &["GL_", "RAY_FLAG_", "HIT_KIND_"]);
    }

    fn write_member(&self, out: &mut String, owner: &Struct, name: &str) {
        self.write_identifier(out, name);
        if keywords::is_numbered_member(&owner.name, name) && !out.ends_with('_') {
            out.push('_');
        }
    }

    fn write_type(&self, out: &mut String, ty: Type) {
        let scalar = match ty.scalar() {
            Scalar::Int => "int",
            Scalar::Uint => "uint",
            Scalar::Bool => "bool",
            _ => "float",
        };
        let _ = match ty {
            Type::Vector(_, size) => write!(out, "{scalar}{size}"),
            Type::Matrix(columns, rows) => write!(out, "float{columns}x{rows}"),
            Type::Texture(TextureKind::Cube) => out.write_str("TextureCube<float4>"),
            Type::Texture(TextureKind::Depth) => out.write_str("Texture2D<float>"),
            Type::Texture(TextureKind::Uint) => out.write_str("Texture2D<uint4>"),
            Type::Texture(_) => out.write_str("Texture2D<float4>"),
            _ => out.write_str(scalar),
        };
    }

    fn sampler_type(&self, compares: bool) -> &'static str {
        if compares { "SamplerComparisonState" } else { "SamplerState" }
    }

    fn decoration(&self, role: Role, ty: &Ty) -> (String, String) {
        let (before, semantic) = match role {
            Role::Uniform if ty.innermost().is_matrix() => {
                return ("row_major ".into(), String::new());
            }
            Role::Plain | Role::Pointer | Role::Uniform => return Default::default(),
            Role::Attribute(at) | Role::Varying(at, Interpolation::Center) => {
                ("", format!("LOC{at}"))
            }
            Role::Varying(at, Interpolation::Centroid) => ("centroid ", format!("LOC{at}")),
            Role::Varying(at, Interpolation::Flat) => ("nointerpolation ", format!("LOC{at}")),
            Role::Target(index) => ("", format!("SV_Target{index}")),
            Role::System(SystemValue::Position) => ("precise ", "SV_Position".to_owned()),
            Role::System(SystemValue::FrontFacing) => ("", "SV_IsFrontFace".to_owned()),
            Role::System(SystemValue::VertexIndex) => ("", "SV_VertexID".to_owned()),
            Role::System(SystemValue::InstanceIndex) => ("", "SV_InstanceID".to_owned()),
        };
        (before.to_owned(), format!(" : {semantic}"))
    }

    /// FXC unrolls a loop that takes a derivative if its length varies, and fails if it cannot.
    fn loop_attribute(&self, own: &Loop) -> Option<&'static str> {
        let mut takes_derivative = own.condition.iter().any(Expr::takes_derivative);
        visit_statements(&own.body, &mut |statement| {
            takes_derivative |= statement.expressions().into_iter().any(Expr::takes_derivative);
        });
        let has_fixed_length = own
            .condition
            .iter()
            .flat_map(|test| &test.operands)
            .any(Expr::is_constant)
            && matches!(&own.start[..], [Statement::Declare(_, _, first)] if first.is_constant())
            && !own.body.iter().any(|statement| Jump::Break.leaves(statement));
        (takes_derivative && !has_fixed_length).then_some("[loop]")
    }

    fn spelling(&self, expr: &Expr) -> Option<Spelling> {
        let template = |text: &'static str, precedence| Spelling::Template(text.into(), precedence);
        let Some(first) = expr.operands.first() else {
            let is_cast =
                expr.op == Op::Zero && (expr.ty.is_matrix() || matches!(expr.ty, Ty::Struct(_)));
            return is_cast.then(|| template("($T)0", Precedence::Unary));
        };
        let (from, last) = (first.ty.scalar(), &expr.operands[expr.operands.len() - 1]);
        Some(match expr.op {
            Op::Splat => template("($T)$0", Precedence::Unary),
            Op::Convert if expr.ty.is_matrix() => template("($T)$0", Precedence::Unary),
            // A float that is out of range must give the nearest integer.
            Op::Convert if from == Some(Scalar::Float) => match expr.ty.scalar()? {
                Scalar::Int => Spelling::Helper(
                    "to_int",
                    &["return $T(clamp($0, -2147483648.0, 2147483520.0));"],
                ),
                Scalar::Uint => {
                    Spelling::Helper("to_uint", &["return $T(clamp($0, 0.0, 4294967040.0));"])
                }
                _ => return None,
            },
            Op::Bitcast => Spelling::Call(match expr.ty.scalar()? {
                Scalar::Int => "asint",
                Scalar::Uint => "asuint",
                _ => "asfloat",
            }),
            Op::Binary(B::Multiply) if is_matrix_product(first, last) => {
                Spelling::atom("mul($1, $0)")
            }
            Op::Binary(B::And | B::InclusiveOr) if from == Some(Scalar::Bool) => Spelling::Missing,
            // FXC warns of every division of signed integers.
            Op::Binary(B::Divide) if from == Some(Scalar::Int) => Spelling::Missing,
            Op::Binary(B::Modulo) if from != Some(Scalar::Uint) => Spelling::Missing,
            Op::Binary(op @ (B::Divide | B::Modulo))
                if from == Some(Scalar::Uint) && !last.is_constant() =>
            {
                let text = if op == B::Divide { "$0 / max($1, 1u)" } else { "$0 % max($1, 1u)" };
                template(text, Precedence::Product)
            }
            // DXC does not know how wide a bare number is.
            Op::Binary(op @ (B::ShiftLeft | B::ShiftRight))
                if first.ty == Ty::Plain(Type::INT) && first.is_constant() =>
            {
                let text = if op == B::ShiftLeft { "int($0) << $1" } else { "int($0) >> $1" };
                template(text, Precedence::Bits)
            }
            // HLSL 2021 has no `?:` for vectors, and FXC has no `select`.
            Op::Builtin(Builtin::Select) if last.ty.is_vector() => Spelling::Missing,
            Op::Builtin(Builtin::Select) => template("$2 ? $1 : $0", Precedence::Loosest),
            Op::Builtin(Builtin::Math(function)) => math(function, first)?,
            Op::Builtin(Builtin::Derivative(axis, control)) => match (axis, control) {
                (DerivativeAxis::Width, DerivativeControl::Fine) => Spelling::Helper(
                    "fwidth_fine",
                    &["return abs(ddx_fine($0)) + abs(ddy_fine($0));"],
                ),
                (DerivativeAxis::Width, _) => Spelling::Call("fwidth"),
                (DerivativeAxis::X, DerivativeControl::None) => Spelling::Call("ddx"),
                (DerivativeAxis::X, DerivativeControl::Coarse) => Spelling::Call("ddx_coarse"),
                (DerivativeAxis::X, DerivativeControl::Fine) => Spelling::Call("ddx_fine"),
                (DerivativeAxis::Y, DerivativeControl::None) => Spelling::Call("ddy"),
                (DerivativeAxis::Y, DerivativeControl::Coarse) => Spelling::Call("ddy_coarse"),
                (DerivativeAxis::Y, DerivativeControl::Fine) => Spelling::Call("ddy_fine"),
            },
            Op::Builtin(builtin) if first.ty.is_resource() => texture(builtin, expr),
            _ => return None,
        })
    }
}

fn is_matrix_product(left: &Expr, right: &Expr) -> bool {
    let is_scalar = |expr: &Expr| matches!(expr.ty, Ty::Plain(Type::Scalar(_)));
    (left.ty.is_matrix() || right.ty.is_matrix()) && !is_scalar(left) && !is_scalar(right)
}

fn math(function: F, first: &Expr) -> Option<Spelling> {
    Some(match function {
        F::Abs if first.ty.scalar() == Some(Scalar::Uint) => Spelling::atom("($0)"),
        F::FaceForward => Spelling::Call("faceforward"),
        F::Fma => Spelling::Call("mad"),
        F::Fract => Spelling::Call("frac"),
        F::InverseSqrt => Spelling::Call("rsqrt"),
        F::Mix => Spelling::Call("lerp"),
        // No language defines a power of a negative number, and FXC warns where there may be one.
        F::Pow => Spelling::atom("pow(abs($0), $1)"),
        F::Sign => Spelling::atom("$T(sign($0))"),
        F::CountOneBits => Spelling::atom("$T(countbits(asuint($0)))"),
        F::ReverseBits => Spelling::atom("$T(reversebits(asuint($0)))"),
        F::Pack2x16float => {
            Spelling::Helper("pack_halves", &["return f32tof16($0.x) | (f32tof16($0.y) << 16u);"])
        }
        F::Unpack2x16float => Spelling::Helper(
            "unpack_halves",
            &["return float2(f16tof32($0), f16tof32($0 >> 16u));"],
        ),
        F::Asinh | F::Acosh | F::Atanh => Spelling::Missing,
        _ if is_uncommon(function) => Spelling::Missing,
        _ => return None,
    })
}

fn texture(builtin: Builtin, expr: &Expr) -> Spelling {
    let method = match builtin {
        Builtin::Sample => "Sample",
        Builtin::SampleBias => "SampleBias",
        Builtin::SampleLevel => "SampleLevel",
        Builtin::SampleGrad => "SampleGrad",
        Builtin::SampleCompare => "SampleCmp",
        Builtin::SampleCompareLevel => "SampleCmpLevelZero",
        Builtin::Gather(at) => {
            ["Gather", "GatherGreen", "GatherBlue", "GatherAlpha"][usize::from(at)]
        }
        Builtin::GatherCompare => "GatherCmp",
        Builtin::Load => return Spelling::atom("$0.Load(int3($1, $2))"),
        Builtin::Dimensions if expr.operands.len() > 1 => {
            return Spelling::Helper(
                "texture_size",
                &[
                    "uint3 size;",
                    "$0.GetDimensions($1, size.x, size.y, size.z);",
                    "return size.xy;",
                ],
            );
        }
        Builtin::Dimensions => {
            return Spelling::Helper(
                "texture_size",
                &["uint2 size;", "$0.GetDimensions(size.x, size.y);", "return size;"],
            );
        }
        Builtin::NumLevels => {
            return Spelling::Helper(
                "texture_levels",
                &["uint3 size;", "$0.GetDimensions(0u, size.x, size.y, size.z);", "return size.z;"],
            );
        }
        _ => return Spelling::Missing,
    };
    let arguments = Vec::from_iter((1..expr.operands.len()).map(|index| format!("${index}")));
    Spelling::atom(format!("$0.{method}({})", arguments.join(", ")))
}
