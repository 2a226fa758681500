//! What the samples draw, and the textures that they read.

use graph_core::{Material, Placement};
use serde_json::json;
use weft::mesh::Shape;
use weft::picture::Picture;

use super::{assets, samples};
use crate::binary::run;
use crate::support::shot::{RENDERER, Shot, differences, mean_difference};

fn shot(material: Material) -> Shot {
    let shape = material.layout.mesh.as_deref().and_then(Shape::named).unwrap();
    let mut shot = Shot::in_studio(shape, json!({}));
    for (_, texture) in material.textures() {
        let path = texture.path.clone().unwrap();
        let image = Picture::decode(weft::samples::file(&path).unwrap(), path.as_ref()).unwrap();
        let uploaded = RENDERER.upload_texture(&image, texture.color_space).unwrap();
        shot.textures.insert((path, texture.color_space), uploaded);
    }
    (shot.settings.time, shot.settings.msaa, shot.settings.shadows) = (1.3, false, false);
    Shot { material, size: 48, ..shot }
}

#[test]
fn samples_look_the_same_under_both_placements() {
    let mut faults = Vec::new();
    for (name, material) in samples() {
        let mut shot = shot(material);
        let viewport = shot.draw().unwrap();
        let moved = viewport.read_display().unwrap();
        let light = viewport.read_linear().unwrap().to_f32();
        assert!(light.iter().all(|value| value.is_finite()), "{name}");
        shot.settings.options.placement = Placement::Pixel;
        let reference = shot.display();

        // Rounding may put a pixel on the other side of a hard edge, or one step of 255 off.
        let gaps = differences(&moved, &reference);
        let unlike = gaps.iter().filter(|&&gap| gap > 1.5 / 255.0).count();
        if unlike > gaps.len() / 500 {
            faults.push(format!("{name}: {unlike} pixels differ"));
        }

        shot.material = crate::support::shot::material(json!({
            "settings": { "shading": "unlit", "blend": "mask" },
            "outputs": { "opacity": 0 },
        }));
        assert!(mean_difference(&moved, &shot.display()) > 0.005, "{name} shows nothing");
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// These take derivatives of what they read from uniforms, sample mipmaps, move and cut out.
#[test]
fn the_editor_draws_samples_as_their_exports_do() {
    let chosen = [("brick", false), ("cobblestones", true), ("foliage", false), ("toon", false)];
    for (name, deferred) in chosen {
        let mut shot = shot(samples().into_iter().find(|(it, _)| *it == name).unwrap().1);
        (shot.settings.shadows, shot.settings.deferred) = (true, deferred);
        let exported = shot.display();
        shot.settings.options.live = true;
        let gaps = differences(&exported, &shot.display());
        let unlike = gaps.iter().filter(|&&gap| gap > 1.5 / 255.0).count();
        assert!(unlike <= gaps.len() / 500, "{name}: {unlike} pixels differ");
    }
}

#[test]
fn the_textures_are_what_their_commands_bake() {
    let readme = std::fs::read_to_string(assets().join("README.md")).unwrap();
    let commands: Vec<_> = readme.lines().filter(|line| line.starts_with("weft bake")).collect();
    assert_eq!(commands.len(), assets().join("samples/textures").read_dir().unwrap().count());
    let folder = tempfile::tempdir().unwrap();
    let fresh = folder.path().join("fresh.png");
    for command in commands {
        let mut arguments: Vec<_> = command.split(' ').skip(1).collect();
        let kept = Picture::read(&assets().join(arguments.pop().unwrap())).unwrap();
        arguments.push(fresh.to_str().unwrap());
        run(&assets(), &arguments).ok();
        // Adapters round differently, by much less than a step of 255 on average.
        assert!(mean_difference(&kept, &Picture::read(&fresh).unwrap()) < 0.5 / 255.0, "{command}");
    }
}
