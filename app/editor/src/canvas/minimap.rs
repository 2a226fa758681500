//! The minimap. The graph is painted into a small texture once for each change,
//! so that showing it costs the same at any size.

use egui::emath::TSTransform;
use egui::{
    Color32, ColorImage, Pos2, Rect, Sense, StrokeKind, TextureHandle, Ui, Vec2, WidgetInfo,
    WidgetType, pos2, vec2,
};

use super::background::DrawContext;
use super::overlay::MARGIN;

const SIZE: Vec2 = vec2(148.0, 92.0);

#[derive(Default)]
pub struct Minimap {
    /// The texture, and what it depends on besides the scene: dark theme, heat map and scale.
    picture: Option<(TextureHandle, (bool, bool, f32))>,
}

impl Minimap {
    pub fn invalidate(&mut self) {
        self.picture = None;
    }

    /// Shows the map in a corner of `viewport`. Returns its area, and the point of the graph that is pressed.
    pub fn show(&mut self, ui: &Ui, viewport: Rect, draw: DrawContext) -> (Rect, Option<Pos2>) {
        let palette = draw.palette;
        let rect = Rect::from_min_size(viewport.max - SIZE - Vec2::splat(MARGIN), SIZE);
        let bounds = draw.scene.bounds();
        let scale = ((SIZE - Vec2::splat(14.0)) / bounds.size()).min_elem().min(0.12);
        let map_from_graph =
            TSTransform::new(SIZE / 2.0 - bounds.center().to_vec2() * scale, scale);
        let screen_from_graph = TSTransform::from_translation(rect.min.to_vec2()) * map_from_graph;

        let key = (palette.dark, draw.display.heat, ui.pixels_per_point());
        self.picture.take_if(|(_, made_for)| *made_for != key);
        let (texture, _) = self.picture.get_or_insert_with(|| {
            let image =
                paint(draw, TSTransform::from_scaling(key.2) * map_from_graph, SIZE * key.2);
            (ui.ctx().load_texture("minimap", image, egui::TextureOptions::LINEAR), key)
        });
        let painter = ui.painter_at(rect);
        painter.rect(rect, 7, palette.panel, (1.0, palette.outline), StrokeKind::Inside);
        painter.image(
            texture.id(),
            rect,
            Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        let window = (screen_from_graph * (draw.screen_from_graph.inverse() * viewport))
            .intersect(rect.shrink(2.0));
        if window.is_positive() {
            painter.rect(
                window,
                3,
                palette.bright.gamma_multiply(0.05),
                (1.0, palette.weak),
                StrokeKind::Middle,
            );
        }

        let response = ui.interact(rect, ui.id().with("minimap"), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Map of the graph"));
        (
            rect,
            response.interact_pointer_pos().map(|at| screen_from_graph.inverse() * rect.clamp(at)),
        )
    }
}

fn paint(draw: DrawContext, pixel_from_graph: TSTransform, size: Vec2) -> ColorImage {
    let [width, height] = [size.x, size.y].map(|side| side.round().max(1.0) as usize);
    let mut image = ColorImage::filled([width, height], Color32::TRANSPARENT);
    let mut fill = |rect: Rect, color: Color32| {
        let rect = pixel_from_graph * rect;
        let span = |low: f32, high: f32, limit: usize| {
            (low as usize).min(limit)..(high as usize).max(low as usize + 1).min(limit)
        };
        for row in span(rect.top(), rect.bottom(), height) {
            image.pixels[row * width..][span(rect.left(), rect.right(), width)].fill(color);
        }
    };
    draw.scene
        .frames
        .iter()
        .for_each(|(_, rect)| fill(*rect, draw.palette.grey.gamma_multiply(0.14)));
    for (node, rect) in draw.scene.rects.iter().enumerate() {
        let problem =
            draw.scene.nodes[node].severity.map(|severity| draw.palette.of_severity(severity).1);
        fill(*rect, problem.unwrap_or_else(|| draw.header_color(node)));
    }
    image
}
