//! `--depfile`, driven by real Ninja and real Make.

use super::*;

/// Each has every character that the syntax escapes.
const ESCAPED_NAME: &str = "a b#c$d:é";

struct BuildTool {
    project: Project,
    program: &'static str,
}

impl BuildTool {
    /// `command` makes `target`, and lists its inputs in `deps.d`.
    fn new(project: Project, program: &'static str, target: &str, command: &str) -> Self {
        let command =
            format!("\"$$WEFT\" {} --depfile deps.d && echo >> runs", command.replace('$', "$$"));
        let target = target.replace('$', "$$");
        let in_ninja = target.replace(' ', "$ ").replace(':', "$:");
        let in_make = target.replace(' ', "\\ ").replace(':', "\\:").replace('#', "\\#");
        project.write(
            "build.ninja",
            format!("rule weft\n  command = {command}\n  depfile = deps.d\n  deps = gcc\nbuild {in_ninja}: weft\n"),
        );
        project.write("Makefile", format!("{in_make}:\n\t{command}\n-include deps.d\n"));
        Self { project, program }
    }

    /// How often the command runs when the driver is started twice.
    #[track_caller]
    fn runs(&self) -> usize {
        self.project.write("runs", "");
        for _ in 0..2 {
            let mut command = self.project.isolate(Command::new(self.program));
            let run = Run::of(command.env("WEFT", binary::path()).env_remove("MAKEFLAGS"));
            assert_eq!(run.code, 0, "{run:?}");
        }
        wait_for_clock_tick();
        self.project.read("runs").len()
    }

    fn touch(&self, name: &str) {
        fs::write(self.project.path(name), fs::read(self.project.path(name)).unwrap()).unwrap();
    }
}

#[test]
fn an_export_is_repeated_once_for_each_file_that_matters() {
    for program in ["ninja", "make"] {
        let project = Project::with_every_kind_of_file();
        let mut all = project.json("art/layered.material.json");
        all["nodes"]["rings"] = json!({ "type": "my.rings" });
        all["nodes"]["group"] = json!({ "type": "my.group" });
        all["outputs"]["emissive"] = json!({ "from": "rings" });
        project.write("art/all.material.json", all);
        project.write("art/kin/child.instance.json", instance("../all.material.json", json!({})));
        project.write(
            "engine/p.json",
            json!({ "format": "weft-pipeline", "version": 1, "extends": "toon" }),
        );
        project.write("engine/shape.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
        for folder in ["art", "common", "engine", "images", "layers"] {
            fs::rename(
                project.path(folder),
                project.path_with_folders(&format!("{ESCAPED_NAME}/{folder}")),
            )
            .unwrap();
        }
        let command = format!(
            "export '{ESCAPED_NAME}/art/kin/grandchild.instance.json' --target wgsl -o '{ESCAPED_NAME}/out/' \
             --pipeline '{ESCAPED_NAME}/engine/p.json' --mesh '{ESCAPED_NAME}/engine/shape.obj'"
        );
        let tool = BuildTool::new(
            project,
            program,
            &format!("{ESCAPED_NAME}/out/manifest.json"),
            &command,
        );
        assert_eq!((tool.runs(), tool.runs()), (1, 0), "{program}");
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
            tool.touch(&format!("{ESCAPED_NAME}/{name}"));
            assert_eq!(tool.runs(), runs, "{program}: {name}");
        }

        // An input that is gone does not stop the driver, and a missing image is waited for.
        let project = &tool.project;
        project.edit(
            &format!("{ESCAPED_NAME}/art/fragments/rings.wgsl"),
            "//! @include ../../common/count.wgsl",
            "const COUNT = 3.0;",
        );
        project.remove(&format!("{ESCAPED_NAME}/common"));
        assert_eq!(tool.runs(), 1, "{program}");
        project.remove(&format!("{ESCAPED_NAME}/images/moss.png"));
        assert_eq!(tool.runs(), 2, "{program}");
        project.write_image(&format!("{ESCAPED_NAME}/images/moss.png"), 5);
        assert_eq!(tool.runs(), 1, "{program}");
    }
}

#[test]
fn a_build_is_repeated_also_for_a_new_material() {
    for program in ["ninja", "make"] {
        let project = Project::with_every_kind_of_file();
        let tool =
            BuildTool::new(project, program, "out/build.json", "build art --target wgsl -o ./out");
        assert_eq!((tool.runs(), tool.runs()), (1, 0), "{program}");
        for name in ["common/count.wgsl", "images/moss.png", "art/kin/child.instance.json"] {
            tool.touch(name);
            assert_eq!(tool.runs(), 1, "{program}: {name}");
        }
        tool.project.write("art/kin/new.material.json", scaled(4.0));
        assert_eq!(tool.runs(), 1, "{program}");
        tool.project.assert_matches_clean_build("out", "");
    }
}

/// Every ASCII punctuation mark and blank at the start, middle and end of a name, and the
/// combinations that Make or Ninja read as syntax.
fn awkward_names() -> Vec<String> {
    let marks = (' '..='~').filter(|mark| !mark.is_ascii_alphanumeric() && *mark != '/');
    let placed = marks
        .chain(['\t', '\n', '\r'])
        .flat_map(|mark| [format!("{mark}a"), format!("a{mark}b"), format!("a{mark}")]);
    let syntax = "a[1]b,a(1),a (1) b,a%20b,%,$(a),a\\ b,a\\#b,a\\:b,a: b,a:=b,a:&b,a  b,~,~root,-lc,\
                  .PHONY,.IGNORE,.c.o,include,include a,define,override,ifdef,é色";
    placed.chain(syntax.split(',').map(str::to_owned)).collect()
}

/// Asks Make, Ninja with `deps = gcc`, and Ninja without it, whether a target is out of date.
struct DryRuns {
    project: Project,
    target: String,
}

impl DryRuns {
    const COMMANDS: [&str; 3] = ["make -n", "ninja -n -f gcc.ninja", "ninja -n -f plain.ninja"];

    fn new(project: Project, target: &str) -> Self {
        // The goal comes from the environment, so the test needs no escapes for Make.
        let makefile = ".DEFAULT_GOAL = $(value GOAL)\n%.json:\n\tREBUILD\ninclude deps.d\n";
        project.write("Makefile", makefile);
        let out = target.replace('$', "$$").replace(' ', "$ ");
        let edge = format!("  description = REBUILD\nout = {out}\nbuild $out: run\n");
        let plain = "rule run\n  command = true\n  depfile = deps.d\n  generator = 1\n";
        let gcc = "builddir = gcc\nrule run\n  command = cp deps.d gcc.d\n  depfile = gcc.d\n  deps = gcc\n";
        project.write("plain.ninja", format!("{plain}{edge}"));
        project.write("gcc.ninja", format!("{gcc}{edge}"));
        Self { project, target: target.to_owned() }
    }

    /// Runs `weft` with `arguments`, and has Ninja take the dependency file into its log.
    #[track_caller]
    fn update(&self, arguments: &[&str]) {
        let mut weft = self.project.command("");
        Run::of(weft.args(arguments).args(["--target", "wgsl", "--depfile", "deps.d"])).ok();
        let _ = fs::remove_dir_all(self.project.path("gcc"));
        self.rebuilds("ninja -f gcc.ninja");
    }

    #[track_caller]
    fn rebuilds(&self, line: &str) -> bool {
        let mut words = line.split(' ');
        let mut command = self.project.isolate(Command::new(words.next().unwrap()));
        let run = Run::of(command.args(words).env("GOAL", &self.target).env_remove("MAKEFLAGS"));
        assert!(run.code == 0 && run.err.is_empty(), "{line}: {:?}: {run:?}", self.target);
        run.out.contains("REBUILD")
    }

    #[track_caller]
    fn stale(&self) -> [bool; 3] {
        Self::COMMANDS.map(|line| self.rebuilds(line))
    }

    /// Dates a file or folder so many seconds back.
    fn set_age(&self, name: &str, seconds: u64) {
        let time = std::time::SystemTime::now() - Duration::from_secs(seconds);
        fs::File::open(self.project.path(name)).unwrap().set_modified(time).unwrap();
    }

    /// Asserts that each tool notices when the input `name` is changed, renamed or deleted.
    #[track_caller]
    fn assert_tracks(&self, name: &str) {
        let (path, renamed) = (self.project.path(name), self.project.path("a1b"));
        self.set_age(name, 0);
        assert_eq!(self.stale(), [true; 3], "{name:?} was changed");
        self.set_age(name, 60);
        // As a wildcard, several of the names would match the new one.
        fs::rename(&path, &renamed).unwrap();
        assert_eq!(self.stale(), [true; 3], "{name:?} was renamed");
        fs::rename(&renamed, self.project.path("bin/deleted")).unwrap();
        assert_eq!(self.stale(), [true; 3], "{name:?} was deleted");
        fs::rename(self.project.path("bin/deleted"), &path).unwrap();
        assert_eq!(self.stale(), [false; 3], "{name:?} is back");
    }
}

#[test]
fn an_exports_image_may_have_any_name() {
    // In a material, a backslash separates folders.
    let names = Vec::from_iter(awkward_names().into_iter().filter(|name| !name.contains('\\')));
    for names in names.chunks(12) {
        let (project, mut all) = (Project::new(), material(json!({}), json!({}), "sum0"));
        for (index, name) in names.iter().enumerate() {
            project.write_image(name, 1);
            let read = json!({ "texture": { "texture": format!("./{name}") } });
            let mut sum = json!({ "a": { "from": format!("read{index}") } });
            if index + 1 < names.len() {
                sum["b"] = json!({ "from": format!("sum{}", index + 1) });
            }
            all["nodes"][format!("read{index}")] =
                json!({ "type": "texture.sample", "inputs": read });
            all["nodes"][format!("sum{index}")] = json!({ "type": "math.add", "inputs": sum });
        }
        project.write("m.material.json", all);
        project.write("bin/keep", "");
        let runs = DryRuns::new(project, "out/manifest.json");
        runs.update(&["export", "m.material.json", "-o", "out"]);
        assert_eq!(runs.stale(), [false; 3], "{}", runs.project.read("deps.d"));
        wait_for_clock_tick();
        names.iter().for_each(|name| runs.assert_tracks(name));
    }
}

#[test]
fn a_builds_folders_may_have_any_name() {
    let project = Project::with_materials(1);
    let names = ["a\\b", "a\\ b", "a\\", "50%", "a (1)", "a[1]b", "a;b", "a\nb"];
    let files = names.map(|name| format!("art/{name}/m.material.json"));
    files.iter().for_each(|file| project.write(file, scaled(2.0)));
    let runs = DryRuns::new(project, "out/build.json");
    runs.update(&["build", "art", "-o", "out"]);
    wait_for_clock_tick();
    for name in names {
        runs.set_age(&format!("art/{name}"), 0);
        assert_eq!(runs.stale(), [true; 3], "{name:?} has a new file");
        runs.set_age(&format!("art/{name}"), 60);
        assert_eq!(runs.stale(), [false; 3], "{name:?}");
    }
    runs.project.remove("art/50%");
    runs.set_age("art", 60);
    assert_eq!(runs.stale(), [true; 3]);
}

#[test]
fn an_output_folder_may_have_any_name_without_a_line_break() {
    // A folder's name is followed by a slash, so a mark at its end is no further case.
    for name in awkward_names().into_iter().filter(|name| name.len() != 2 || !name.starts_with('a'))
    {
        let runs = DryRuns::new(Project::new(), &format!("{name}/manifest.json"));
        runs.project.write("a1b/manifest.json", "");
        runs.project.write("m.material.json", scaled(2.0));
        let mut export = runs.project.command("export m.material.json --target wgsl");
        if name.contains(['\n', '\r']) {
            Run::of(export.args(["--depfile", "deps.d", "-o", &name])).says(1, &["cannot name"]);
            continue;
        }
        runs.update(&["export", "m.material.json", &format!("--out={name}")]);
        // Ninja may rebuild needlessly without `deps = gcc`, and its log cannot hold a tab.
        let [make, ninja, _] = runs.stale();
        assert!(!make && (!ninja || name.contains('\t')), "{name:?}");
        runs.set_age(&runs.target, 60);
        assert_eq!(runs.stale(), [true; 3], "{name:?}");
    }
}

#[test]
fn links_follow_a_moved_project_and_go_when_they_are_not_needed() {
    for depfile in ["out/deps.d", "50%/deps.d"] {
        let (project, command) = (Project::new(), "export m.material.json --target wgsl -o out");
        let export = |folder: &str| {
            let mut command = project.command(&format!("{command} --depfile {depfile}"));
            Run::of(command.current_dir(project.path(folder))).ok().quiet();
        };
        let links = || {
            let is_link = |name: &String| name.contains(".weft-links-");
            Vec::from_iter(project.tree("new").into_iter().filter(|(name, _)| is_link(name)))
        };
        project.write("old/m.material.json", textured("a%b.png"));
        project.write_image("old/a%b.png", 1);
        export("old");
        fs::rename(project.path("old"), project.path("new")).unwrap();
        let [(link, bytes)] = &links()[..] else { panic!("{depfile}: {:?}", links()) };
        assert_eq!(*bytes, fs::read(project.path("new/a%b.png")).unwrap());
        assert!(project.read(&format!("new/{depfile}")).contains(link));

        project.write("new/m.material.json", scaled(2.0));
        export("new");
        assert!(!project.path(&format!("new/{link}")).parent().unwrap().exists());
    }
}

#[test]
fn a_failed_export_writes_no_depfile() {
    let project = Project::new();
    project.write("m.material.json", one_node("no.such"));
    project.run("export m.material.json --target wgsl -o out --depfile m.d").says(1, &["no.such"]);
    assert!(!project.path("m.d").exists());
}

#[test]
fn a_built_in_mesh_is_not_a_dependency() {
    let command = "build art --target html --mesh cube -o out";
    let tool = BuildTool::new(Project::with_materials(1), "ninja", "out/build.json", command);
    assert_eq!(tool.runs(), 1);
}
