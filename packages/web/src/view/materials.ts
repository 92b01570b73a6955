import { BackSide, DoubleSide, ShaderMaterial, type ShaderMaterialParameters, type Texture, type Vector4 } from "three";

/** How a product is drawn. These bits and a tint are its texel in its batch's texture, so a change uploads no geometry. */
export const Look = { drawn: 1, tinted: 2, ghost: 4, marked: 8, cut: 16 } as const;

/** The uniforms that all batches share. */
export interface Setting {
  /** The height above which nothing is drawn. */
  readonly ceiling: { value: number };
  readonly ink: { value: Vector4 };
}

export interface Pass {
  readonly lines?: true;
  /** A batch skips the pass unless some product has one of these bits, or it has glass and the pass is for that. */
  readonly needs: number;
  readonly glass?: true;
  /** GLSL: which vertices take part, and their colour. */
  readonly when: string;
  readonly colour: string;
  readonly options: ShaderMaterialParameters;
}

const behindLines = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 2 };
const clear = { transparent: true, depthWrite: false };

/** In the order of drawing. */
export const PASSES: readonly Pass[] = [
  { needs: Look.drawn, when: "drawn && !ghost && colour.a == 1.", colour: "vec4(lit, 1.)", options: behindLines },
  // Looking into a cut solid, one sees its back faces. Filled flat, they read as the cut.
  {
    needs: Look.cut,
    when: "drawn && cut && !ghost && colour.a == 1.",
    colour: "vec4(tinted ? look.rgb * .7 : vec3(.2, .21, .23), 1.)",
    options: { ...behindLines, side: BackSide, polygonOffsetFactor: 0.4, polygonOffsetUnits: 1 },
  },
  {
    needs: Look.ghost,
    glass: true,
    when: "drawn && (ghost || colour.a < 1.)",
    colour: "ghost ? vec4(ink.rgb, .025) : vec4(lit, tinted ? max(colour.a, .5) : colour.a)",
    options: { ...behindLines, ...clear },
  },
  {
    lines: true,
    needs: Look.drawn,
    when: "drawn && (ghost || legible > 0.)",
    colour: "ghost ? vec4(ink.rgb, ink.a) : vec4(base * .25, .55 * legible)",
    options: clear,
  },
  { needs: Look.marked, when: "marked", colour: "vec4(look.rgb, .1)", options: { ...clear, depthTest: false } },
  {
    lines: true,
    needs: Look.marked,
    when: "marked",
    colour: "vec4(look.rgb, .9)",
    options: { ...clear, depthTest: false },
  },
];

export function materialOf({ when, colour, options }: Pass, looks: Texture, setting: Setting): ShaderMaterial {
  const bits = Object.entries(Look).map(([name, bit]) => `bool ${name} = (bits & ${bit}) != 0;`);
  return new ShaderMaterial({
    side: DoubleSide,
    forceSinglePass: true,
    ...options,
    uniforms: { looks: { value: looks }, ...setting },
    vertexShader: `
      uniform sampler2D looks;
      uniform vec4 ink;
      attribute vec4 colour;
      attribute vec4 facing;
      attribute float owner;
      varying vec4 shade;
      varying float height;
      void main() {
        vec4 look = texelFetch(looks, ivec2(int(owner), 0), 0);
        int bits = int(look.a * 255. + .5);
        ${bits.join("\n")}
        vec3 toEye = normalize(cameraPosition - position);
        vec3 n = dot(facing.xyz, toEye) < 0. ? -facing.xyz : facing.xyz;
        float sun = max(dot(n, normalize(vec3(-.35, .75, .6))), 0.);
        vec3 sky = mix(vec3(.62, .6, .58), vec3(.74, .76, .79), n.y * .5 + .5);
        // Authoring tools' colours are often garish: a little paler and greyer, they sit together.
        vec3 own = mix(colour.rgb, vec3(.55 + .45 * dot(colour.rgb, vec3(.3, .59, .11))), .26);
        vec3 base = tinted ? mix(own, look.rgb, .85) : own;
        vec3 lit = base * (sky + sun * vec3(.3, .28, .24) + .15 * dot(n, toEye));
        // The lines of a solid a few pixels wide would only blacken it.
        float legible = smoothstep(.007, .02, exp2(facing.w * 127. / 8.) / distance(cameraPosition, position));
        shade = ${colour};
        height = position.y;
        gl_Position = ${when} ? projectionMatrix * modelViewMatrix * vec4(position, 1.) : vec4(2., 2., 2., 1.);
      }`,
    fragmentShader: `
      uniform float ceiling;
      varying vec4 shade;
      varying float height;
      void main() {
        if (height > ceiling) discard;
        gl_FragColor = shade;
      }`,
  });
}
