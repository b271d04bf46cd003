// For the plain JSON values that a screen's state is made of.

/** @type {(a: unknown, b: unknown) => boolean} */
export const isSame = (a, b) => a === b || JSON.stringify(a) === JSON.stringify(b);

/** `crypto.randomUUID` is missing on a plain HTTP address, which a server in a plant often has. */
export const randomId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
