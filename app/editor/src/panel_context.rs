//! What each panel is given: the graph to read, the preview, and a list for the actions it returns.

use crate::action::Action;
use crate::graph::GraphView;
use crate::preview::Preview;

pub struct PanelContext<'a> {
    pub graph: GraphView<'a>,
    pub preview: &'a mut Preview,
    pub actions: &'a mut Vec<Action>,
}
