// The scenes of the three.js tests. Each returns its picture, and takes the materials to compare.

import * as THREE from 'three';

const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
renderer.setSize(128, 128);
renderer.shadowMap.enabled = true;

async function load(name, options) {
  const { createMaterial } = await import(`/project/${name}/material.js`);
  return createMaterial(options).ready;
}

function shoot(scene, camera, toneMapping = THREE.NoToneMapping) {
  renderer.toneMapping = toneMapping;
  renderer.render(scene, camera);
  return renderer.domElement.toDataURL();
}

function at(object, x, y, z) {
  object.position.set(x, y, z);
  return object;
}

/** Gives a mesh either kind of material. */
function wearing(material, mesh) {
  if (material.applyTo) material.applyTo(mesh);
  else mesh.material = material;
  return Object.assign(mesh, { castShadow: true, receiveShadow: true });
}

/** Looks straight at objects that span -1 to 1. */
function frontal(...objects) {
  const camera = at(new THREE.OrthographicCamera(-1, 1, 1, -1, 1, 9), 0, 0, 5);
  return shoot(new THREE.Scene().add(...objects), camera);
}

const square = (material, geometry = new THREE.PlaneGeometry(2, 2)) =>
  frontal(wearing(material, new THREE.Mesh(geometry)));

/** A texture of linear bytes, whose first row is the top. */
function pattern(side, texel) {
  const canvas = Object.assign(document.createElement('canvas'), { width: side, height: side });
  const bytes = Array.from({ length: side * side }, (_, i) => [...texel(i % side, Math.floor(i / side)), 255]);
  canvas.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(bytes.flat()), side), 0, 0);
  return new THREE.CanvasTexture(canvas);
}

const sky = pattern(64, (x, y) => [255 - 3 * y, x % 16 < 8 ? 200 : 40, 4 * x]);
sky.mapping = THREE.EquirectangularReflectionMapping;
const ground = new THREE.MeshLambertMaterial({ color: 0xa0a0a0 });

/** Objects over a floor. `full` adds an environment, fog, tone mapping and every kind of shadow. */
function staged(objects, full = false) {
  const floor = wearing(ground, at(new THREE.Mesh(new THREE.PlaneGeometry(12, 12).rotateX(-Math.PI / 2)), 0, -1.3, 0));
  const lights = [at(new THREE.DirectionalLight(0xfff0e0, 2), -2, 4, 3)];
  const scene = new THREE.Scene().add(floor, new THREE.HemisphereLight(0x8090ff, 0x403020, 0.6), ...objects);
  if (full) {
    lights.push(at(new THREE.PointLight(0x80ffc0, 14), 2.5, 2, 1), at(new THREE.SpotLight(0xff8060, 50, 0, 0.8), 0, 4, -2));
    Object.assign(scene, { environment: sky, environmentIntensity: 0.5, fog: new THREE.Fog(0x405060, 3, 14) });
  }
  for (const light of lights) {
    scene.add(Object.assign(light, { castShadow: true }));
    Object.assign(light.shadow, { normalBias: 0.04 }).mapSize.set(256, 256);
  }
  const camera = at(new THREE.PerspectiveCamera(45, 1, 0.5, 30), 1.2, 2.2, 4.4);
  camera.lookAt(0, -0.3, 0);
  const picture = shoot(scene, camera, full ? THREE.ACESFilmicToneMapping : THREE.NoToneMapping);
  lights.forEach((light) => light.dispose());
  return picture;
}

const sphere = () => new THREE.SphereGeometry(1, 48, 24);
const ball = (material, geometry = sphere()) => wearing(material, new THREE.Mesh(geometry));

/** An instanced, a batched, a morphed and a skinned mesh, each turned and stretched. */
function crowd(material) {
  const shape = () => new THREE.CylinderGeometry(0.25, 0.3, 1.2, 24, 8);
  const pose = (x, z) =>
    new THREE.Matrix4().makeRotationZ(0.5).scale(new THREE.Vector3(1.4, 0.7, 0.8)).setPosition(x, 0, z);
  const instanced = new THREE.InstancedMesh(shape(), undefined, 2);
  [-1, 1].forEach((z, index) => instanced.setMatrixAt(index, pose(-1.1, z)));
  instanced.setColorAt(1, new THREE.Color(1, 0.3, 0.3));

  const batched = new THREE.BatchedMesh(1, 2000, 6000);
  batched.setMatrixAt(batched.addInstance(batched.addGeometry(shape())), pose(0, 1.2));

  const soft = shape();
  const target = shape().rotateX(0.9);
  soft.morphAttributes = { position: [target.attributes.position], normal: [target.attributes.normal] };
  const morphed = at(new THREE.Mesh(soft), 0, 0, -0.6);
  morphed.morphTargetInfluences[0] = 0.7;

  const limb = shape();
  const shares = Array.from({ length: limb.attributes.position.count }, (_, i) => limb.attributes.position.getY(i) / 1.2 + 0.5);
  limb.setAttribute('skinIndex', new THREE.Uint16BufferAttribute(shares.flatMap(() => [0, 1, 0, 0]), 4));
  limb.setAttribute('skinWeight', new THREE.Float32BufferAttribute(shares.flatMap((s) => [1 - s, s, 0, 0]), 4));
  const bones = [new THREE.Bone(), new THREE.Bone()];
  const skinned = new THREE.SkinnedMesh(limb).add(...bones);
  skinned.bind(new THREE.Skeleton(bones));
  bones[1].rotation.z = -1;
  at(skinned, 1.1, 0, 0.3).rotation.y = 0.6;

  const meshes = [instanced, batched, morphed, skinned].map((mesh) => wearing(material, mesh));
  return new THREE.Group().add(...meshes);
}

Object.assign(globalThis, { THREE, renderer, load, at, wearing, frontal, square, pattern, staged, sphere, ball, crowd });
