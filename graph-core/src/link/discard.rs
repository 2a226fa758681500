//! Moves `discard` to the end of the pixel stage.
//!
//! In most targets, derivatives are undefined once a neighboring pixel has been discarded. Placement
//! puts a step that only discards last. A node that also gives a value cannot move, so its `discard`
//! sets a flag, which is acted on at the end.

use fragment_lib::compiler::shader::{Expr, Global, Module, Name, Statement, rewrite_blocks};

use crate::Type;
use crate::place::{Placed, Work};

pub(super) fn is_early(placed: &Placed) -> bool {
    placed.pixel.runs.iter().any(|run| {
        matches!(&run.work, Work::Call(slice) if slice.discards)
            && run.wanted.iter().any(|&lanes| lanes != 0)
    })
}

/// `flag` is a free name, and `last` is the function at whose end the pixel is discarded.
pub(super) fn postpone(module: &mut Module, flag: Name, last: &str) {
    let flag = Global { name: flag, ty: Type::BOOL.into(), binding: None };
    module.rewrite_functions(&mut |function| {
        rewrite_blocks(&mut function.body, &mut |block| {
            for statement in block.iter_mut().filter(|own| matches!(own, Statement::Discard)) {
                *statement = Statement::Store(flag.read(), Expr::flag(true));
            }
        });
        if function.name == last {
            let returns = matches!(function.body.last(), Some(Statement::Return(_)));
            let at = function.body.len() - usize::from(returns);
            function.body.insert(at, Statement::when(flag.read(), vec![Statement::Discard]));
        }
    });
    module.globals.push(flag);
}
