export type BoardState = {};
