//! Turns a frame's keyboard events into commands, and keeps events in order on slow frames.

use egui::{Context, Event, FocusDirection, Key};

use crate::action::{Action, Panel};
use crate::command::{Command, GraphCommand, ViewCommand};

#[derive(Default)]
pub struct Keys {
    /// Whether the last frame ended with a menu or a popup open. It then has the focus.
    popup_open: bool,
    /// Whether it ended with a widget focused. Space, Tab, Escape and the arrows are then the widget's.
    widget_focused: bool,
}

impl Keys {
    pub fn end_frame(&mut self, ctx: &Context) {
        self.popup_open = ctx.any_popup_open();
        self.widget_focused = ctx.memory(|memory| memory.focused().is_some());
    }

    /// Takes the events that are shortcuts out of the frame's input. Only global commands apply
    /// unless the canvas has the focus.
    pub fn take(&self, ctx: &Context, focused: Option<Panel>) -> Vec<Action> {
        let focused = focused.filter(|_| !self.popup_open);
        let on_canvas = focused == Some(Panel::Graph);
        let typing = ctx.text_edit_focused();
        let dragging = ctx.input(|input| input.pointer.any_down());
        let allowed = |command: &Command| match command {
            Command::File(_) => !dragging,
            _ if typing || dragging => false,
            // The Cost panel has a check box for the heat map.
            Command::View(ViewCommand::HeatMap) if focused == Some(Panel::Cost) => true,
            _ if !on_canvas => command.is_global(),
            Command::Graph(GraphCommand::AddNode | GraphCommand::Deselect) => !self.widget_focused,
            _ if command.is_nudge() => !self.widget_focused,
            _ => true,
        };
        let mut actions = Vec::new();
        ctx.input_mut(|input| {
            input.events.retain(|event| match event {
                Event::Paste(text) if on_canvas && !typing => {
                    actions.push(Action::Paste(text.clone()));
                    false
                }
                Event::Text(_) => typing,
                _ => {
                    let command = Command::for_event(event).filter(allowed);
                    actions.extend(command.map(Action::Command));
                    command.is_none()
                }
            });
        });
        if !actions.is_empty() {
            // A half-typed value is committed before the command runs, and Tab moves no focus.
            ctx.memory_mut(|memory| {
                memory.stop_text_input();
                memory.move_focus(FocusDirection::None);
            });
        }
        actions
    }
}

/// Spreads input events over several frames where their order matters.
///
/// egui looks at the pointer's last position in a frame, and a shortcut takes
/// effect at the frame's end. When a frame is slow, a press followed by a move
/// would land in the wrong place, and text after Space would be read as shortcuts.
#[derive(Default)]
pub struct EventPacer {
    waiting: Vec<Event>,
}

impl EventPacer {
    /// Leaves in `events` those that may run now. Returns whether others still wait.
    pub fn pace(&mut self, events: &mut Vec<Event>, typing: bool) -> bool {
        self.waiting.append(events);
        let (mut clicked, mut keyed, mut moved) = (false, false, false);
        let end = self.waiting.iter().position(|event| match event {
            Event::PointerMoved(_) => {
                moved = true;
                clicked || keyed
            }
            Event::PointerButton { pressed, .. } => {
                let waits = keyed || (moved && !pressed);
                (clicked, moved) = (true, false);
                waits
            }
            Event::ModifiersChanged(_) => clicked,
            Event::Key { key, pressed: true, modifiers, .. } => {
                let waits = clicked || keyed;
                keyed = !typing
                    || modifiers.command
                    || matches!(key, Key::Enter | Key::Tab | Key::Escape);
                waits
            }
            Event::Copy | Event::Cut | Event::Paste(_) => {
                clicked || std::mem::replace(&mut keyed, true)
            }
            _ => false,
        });
        events.extend(self.waiting.drain(..end.unwrap_or(self.waiting.len())));
        !self.waiting.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use egui::{Modifiers, PointerButton, pos2};

    use super::*;

    fn frames(mut events: Vec<Event>, typing: bool) -> Vec<usize> {
        let (mut pacer, mut sizes) = (EventPacer::default(), Vec::new());
        loop {
            let more = pacer.pace(&mut events, typing);
            sizes.push(std::mem::take(&mut events).len());
            if !more {
                return sizes;
            }
        }
    }

    #[test]
    fn a_quick_drag_and_quick_typing_keep_their_order() {
        let modifiers = Modifiers::NONE;
        let to = |x| Event::PointerMoved(pos2(x, 0.0));
        let button = |x, pressed| Event::PointerButton {
            pos: pos2(x, 0.0),
            button: PointerButton::Primary,
            pressed,
            modifiers,
        };
        let drag = vec![to(1.0), button(1.0, true), to(5.0), to(9.0), button(9.0, false)];
        assert_eq!(frames(drag, false), [2, 2, 1]);
        assert_eq!(frames(vec![to(1.0), button(1.0, true), button(1.0, false)], false), [3]);

        let key =
            |key| Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
        let typed =
            vec![key(Key::Space), Event::Text(" ".into()), key(Key::M), Event::Text("m".into())];
        assert_eq!(frames(typed.clone(), false), [2, 2]);
        assert_eq!(frames(typed, true), [4]);
    }
}
