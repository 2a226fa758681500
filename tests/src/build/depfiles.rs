//! `--depfile`, driven by real Ninja and real Make.

use super::*;

/// Each has every character that the syntax escapes.
const ODD: &str = "a b#c$d:é";

struct Driver {
    studio: Studio,
    program: &'static str,
}

impl Driver {
    /// `command` makes `target`, and lists its inputs in `deps.d`.
    fn new(studio: Studio, program: &'static str, target: &str, command: &str) -> Self {
        let command =
            format!("\"$$WEFT\" {} --depfile deps.d && echo >> runs", command.replace('$', "$$"));
        let target = target.replace('$', "$$");
        let in_ninja = target.replace(' ', "$ ").replace(':', "$:");
        let in_make = target.replace(' ', "\\ ").replace(':', "\\:").replace('#', "\\#");
        studio.write(
            "build.ninja",
            format!("rule weft\n  command = {command}\n  depfile = deps.d\n  deps = gcc\nbuild {in_ninja}: weft\n"),
        );
        studio.write("Makefile", format!("{in_make}:\n\t{command}\n-include deps.d\n"));
        Self { studio, program }
    }

    /// How often the command runs when the driver is started twice.
    #[track_caller]
    fn runs(&self) -> usize {
        self.studio.write("runs", "");
        for _ in 0..2 {
            let mut command = self.studio.isolate(Command::new(self.program));
            let run = Run::of(command.env("WEFT", binary::path()).env_remove("MAKEFLAGS"));
            assert_eq!(run.code, 0, "{run:?}");
        }
        let_time_pass();
        self.studio.read("runs").len()
    }

    fn touch(&self, name: &str) {
        fs::write(self.studio.path(name), fs::read(self.studio.path(name)).unwrap()).unwrap();
    }
}

#[test]
fn an_export_is_repeated_once_for_each_file_that_matters() {
    for program in ["ninja", "make"] {
        let studio = Studio::with_every_kind_of_file();
        let mut all = studio.json("art/layered.material.json");
        all["nodes"]["rings"] = json!({ "type": "my.rings" });
        all["nodes"]["group"] = json!({ "type": "my.group" });
        all["outputs"]["emissive"] = json!({ "from": "rings" });
        studio.write("art/all.material.json", all);
        studio.write("art/kin/child.instance.json", instance("../all.material.json", json!({})));
        studio.write(
            "engine/p.json",
            json!({ "format": "weft-pipeline", "version": 1, "extends": "toon" }),
        );
        studio.write("engine/shape.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
        for folder in ["art", "common", "engine", "images", "layers"] {
            fs::rename(studio.path(folder), studio.place(&format!("{ODD}/{folder}"))).unwrap();
        }
        let command = format!(
            "export '{ODD}/art/kin/grandchild.instance.json' --target wgsl -o '{ODD}/out/' \
             --pipeline '{ODD}/engine/p.json' --mesh '{ODD}/engine/shape.obj'"
        );
        let driver = Driver::new(studio, program, &format!("{ODD}/out/manifest.json"), &command);
        assert_eq!((driver.runs(), driver.runs()), (1, 0), "{program}");
        for (name, runs) in [
            ("art/kin/grandchild.instance.json", 1),
            ("art/kin/child.instance.json", 1),
            ("art/all.material.json", 1),
            ("art/fragments/rings.wgsl", 1),
            ("art/fragments/place.wgsl", 1),
            ("art/fragments/group.subgraph.json", 1),
            ("common/count.wgsl", 1),
            ("layers/moss.material.json", 1),
            ("images/moss.png", 1),
            ("images/grain.png", 1),
            ("engine/p.json", 1),
            ("engine/shape.obj", 1),
            ("art/fragments/spare.wgsl", 0),
            ("art/plain.material.json", 0),
        ] {
            driver.touch(&format!("{ODD}/{name}"));
            assert_eq!(driver.runs(), runs, "{program}: {name}");
        }

        // An input that is gone does not stop the driver, and a missing image is waited for.
        let studio = &driver.studio;
        studio.edit(
            &format!("{ODD}/art/fragments/rings.wgsl"),
            "//! @include ../../common/count.wgsl",
            "const COUNT = 3.0;",
        );
        studio.remove(&format!("{ODD}/common"));
        assert_eq!(driver.runs(), 1, "{program}");
        studio.remove(&format!("{ODD}/images/moss.png"));
        assert_eq!(driver.runs(), 2, "{program}");
        studio.paint(&format!("{ODD}/images/moss.png"), 5);
        assert_eq!(driver.runs(), 1, "{program}");
    }
}

#[test]
fn a_build_is_repeated_also_for_a_new_material() {
    for program in ["ninja", "make"] {
        let studio = Studio::with_every_kind_of_file();
        let driver =
            Driver::new(studio, program, "out/build.json", "build art --target wgsl -o ./out");
        assert_eq!((driver.runs(), driver.runs()), (1, 0), "{program}");
        for name in ["common/count.wgsl", "images/moss.png", "art/kin/child.instance.json"] {
            driver.touch(name);
            assert_eq!(driver.runs(), 1, "{program}: {name}");
        }
        driver.studio.write("art/kin/new.material.json", scaled(4.0));
        assert_eq!(driver.runs(), 1, "{program}");
        driver.studio.assert_right("out", "");
    }
}

#[test]
fn no_name_breaks_a_driver_or_hides_a_change() {
    for program in ["ninja", "make"] {
        for name in
            ["a%b", "a(1)", "a,b+@!{}~", "a[1]", "a'b&c", "a=b", "a;b", "a|b", "a*b?", "a\nb"]
        {
            let (studio, image) = (Studio::new(), format!("{name}.png"));
            studio.write("m.material.json", textured(&image));
            studio.paint(&image, 1);
            studio.paint("a1.png", 1);
            let command = "export m.material.json --target wgsl -o out";
            let driver = Driver::new(studio, program, "out/manifest.json", command);
            driver.runs();
            driver.studio.paint(&image, 2);
            assert!(driver.runs() >= 1, "{program}: {name}");
        }
    }
}

#[test]
fn a_failed_export_writes_no_depfile() {
    let studio = Studio::new();
    studio.write("m.material.json", one_node("no.such"));
    studio.run("export m.material.json --target wgsl -o out --depfile m.d").says(1, &["no.such"]);
    assert!(!studio.path("m.d").exists());
}

#[test]
fn a_built_in_mesh_is_no_file_to_wait_for() {
    let command = "build art --target html --mesh cube -o out";
    let driver = Driver::new(Studio::with_materials(1), "ninja", "out/build.json", command);
    assert_eq!(driver.runs(), 1);
}
