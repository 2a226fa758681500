//! Rewrites the control flow that languages of the C family lack, or that their compilers refuse.

use std::mem::take;

use fragment_lib::compiler::shader::jumps::{Jump, never_ends};
use fragment_lib::compiler::shader::{
    Expr, Module, Mutability, Statement, Ty, rewrite_blocks, visit_statements,
};

/// Leaves no `continue` inside a `switch`, which FXC refuses. A `continuing` block that does not fit
/// in the head of a `for` is copied to each place that leads to it. Returns whether there is a loop.
pub(in super::super) fn lower_loops(module: &mut Module) -> bool {
    let mut has_loop = false;
    module.rewrite_with_names(&mut |function, names| {
        rewrite_blocks(&mut function.body, &mut |block| {
            for statement in block {
                let Statement::Loop(own) = statement else { continue };
                has_loop = true;
                Jump::Continue.lift_nested(&mut own.body, names);
                if own.has_simple_step() {
                    continue;
                }
                let mut step = take(&mut own.continuing);
                step.extend(
                    own.break_if.take().map(|end| Statement::when(end, vec![Statement::Break])),
                );
                Jump::Continue
                    .replace(&mut own.body, &[&step[..], &[Statement::Continue]].concat());
                if !never_ends(&own.body) {
                    own.body.extend(step);
                }
            }
        });
    });
    has_loop
}

/// Makes each function return only at its end. After an early `return`, FXC warns that the result
/// may not be set.
pub(in super::super) fn return_once(module: &mut Module) {
    module.rewrite_with_names(&mut |function, names| {
        let mut returns = 0;
        visit_statements(&function.body, &mut |statement| {
            returns += usize::from(matches!(statement, Statement::Return(_)));
        });
        let last = usize::from(matches!(function.body.last(), Some(Statement::Return(_))));
        if function.result == Ty::Void || returns == last {
            return;
        }
        let name = names.unique_inline("returned");
        let result = Expr::local(name.clone(), function.result.clone());
        rewrite_blocks(&mut function.body, &mut |block| {
            if let Some(Statement::Return(value)) = block.last_mut()
                && let Some(value) = value.take()
            {
                block.insert(block.len() - 1, Statement::Store(result.clone(), value));
            }
        });
        Jump::Return.remove(&mut function.body, names);
        let declaration = Statement::Declare(Mutability::Var, name, Expr::zero(result.ty.clone()));
        function.body.insert(0, declaration);
        function.body.push(Statement::Return(Some(result)));
    });
}
