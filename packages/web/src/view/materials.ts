import { BackSide, DoubleSide, ShaderMaterial, type ShaderMaterialParameters, type Texture, type Vector4 } from "three";

/** How a product is drawn. These bits and a tint are its texel in its chunk's texture, so a change uploads no geometry. */
export const Look = { drawn: 1, tinted: 2, ghost: 4, marked: 8, cut: 16 } as const;

/** The uniforms that all chunks share. */
export interface Setting {
  /** The section's plane in the camera's axes. Nothing on its positive side is drawn. */
  readonly section: { value: Vector4 };
  readonly ink: { value: Vector4 };
}

export interface Pass {
  readonly lines?: true;
  /** The bits that a product must have to take part. */
  readonly needs: number;
  /** Whether it is for glass and ghosts alone, or for the others alone. */
  readonly clear?: boolean;
  readonly lit?: true;
  /** GLSL: which of those vertices take part, and their colour. */
  readonly when?: string;
  readonly colour: string;
  readonly options: ShaderMaterialParameters;
}

/** Lines fade in as a solid grows between these sizes, in halves of the canvas's height. */
export const LEGIBLE = { from: 0.025, fully: 0.07 };

const behindLines = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 2 };
const blended = { transparent: true, depthWrite: false };

/** In the order of drawing. */
export const PASSES: readonly Pass[] = [
  { needs: Look.drawn, clear: false, lit: true, colour: "vec4(base, 1.)", options: behindLines },
  // Looking into a cut solid, one sees its back faces. Filled flat, they read as the cut.
  {
    needs: Look.drawn | Look.cut,
    clear: false,
    colour: "vec4(tinted ? look.rgb * .7 : vec3(.2, .21, .23), 1.)",
    options: { ...behindLines, side: BackSide, polygonOffsetFactor: 0.4, polygonOffsetUnits: 1 },
  },
  {
    needs: Look.drawn,
    clear: true,
    lit: true,
    colour: "ghost ? vec4(ink.rgb, ink.a / 12.) : vec4(base, tinted ? max(colour.a, .5) : colour.a)",
    options: { ...behindLines, ...blended },
  },
  {
    lines: true,
    needs: Look.drawn,
    when: "legible > 0.",
    colour: "ghost ? vec4(ink.rgb, ink.a * legible) : vec4(base * .25, .55 * legible)",
    options: blended,
  },
  { needs: Look.marked, colour: "vec4(look.rgb, .1)", options: { ...blended, depthTest: false } },
  { lines: true, needs: Look.marked, colour: "vec4(look.rgb, .9)", options: { ...blended, depthTest: false } },
];

/** Meshes have no normals: a face's is taken from how its place changes across the screen. */
const LIGHT = `
  vec3 n = normalize(cross(dFdx(seen), dFdy(seen)));
  float facing = abs(dot(n, normalize(seen)));
  n = n * mat3(viewMatrix);
  float sun = max(dot(n, normalize(vec3(-.35, -.6, .75))), 0.);
  vec3 sky = mix(vec3(.62, .6, .58), vec3(.74, .76, .79), n.z * .5 + .5);
  gl_FragColor.rgb *= sky + sun * vec3(.3, .28, .24) + .15 * facing;`;

export function materialOf(pass: Pass, isInstanced: boolean, looks: Texture, setting: Setting): ShaderMaterial {
  const { needs, clear, lit, when = "true", colour, options } = pass;
  const bits = Object.entries(Look).map(([name, bit]) => `bool ${name} = (bits & ${bit}) != 0;`);
  const isOfKind = clear === undefined ? "true" : `(ghost || colour.a < 1.) == ${clear}`;
  return new ShaderMaterial({
    side: DoubleSide,
    forceSinglePass: true,
    ...options,
    uniforms: { looks: { value: looks }, ...setting },
    vertexShader: `
      uniform sampler2D looks;
      uniform vec4 ink;
      attribute vec4 colour;
      // The product's texel, and the solid's lineSize.
      attribute vec2 owner;
      ${isInstanced ? "attribute mat4 place;" : ""}
      varying vec4 shade;
      varying vec3 seen;
      void main() {
        vec4 look = texelFetch(looks, ivec2(int(owner.x), 0), 0);
        int bits = int(look.a * 255. + .5);
        ${bits.join("\n")}
        seen = (modelViewMatrix * (${isInstanced ? "place * " : ""}vec4(position, 1.))).xyz;
        // Authoring tools' colours are often garish: a little paler and greyer, they sit together.
        vec3 own = mix(colour.rgb, vec3(.55 + .45 * dot(colour.rgb, vec3(.3, .59, .11))), .26);
        vec3 base = tinted ? mix(own, look.rgb, .85) : own;
        // The lines of a solid a few pixels wide would only blacken it.
        float legible = smoothstep(${LEGIBLE.from}, ${LEGIBLE.fully}, owner.y * projectionMatrix[1][1] / length(seen));
        shade = ${colour};
        bool takesPart = (bits & ${needs}) == ${needs} && ${isOfKind} && ${when};
        gl_Position = takesPart ? projectionMatrix * vec4(seen, 1.) : vec4(2., 2., 2., 1.);
      }`,
    fragmentShader: `
      uniform vec4 section;
      varying vec4 shade;
      varying vec3 seen;
      void main() {
        gl_FragColor = shade;
        ${lit ? LIGHT : ""}
        if (dot(section, vec4(seen, 1.)) > 0.) discard;
      }`,
  });
}
