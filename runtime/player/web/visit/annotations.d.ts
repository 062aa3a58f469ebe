// The JSON of `formats/src/annotations.rs`, which describes each field.

/** The twelve bytes of a blob's hash. */
export type BlobId = number[];

export interface Annotations {
  description: string;
  credits: RichText;
  captions: RichText[];
  labels: { name: string; card: number | null; opens: boolean }[];
  cards: Card[];
  links: ({ address: string } | { scene: string })[];
  recordings: { name: string; blob: BlobId; plays: boolean; loops: boolean }[];
  zones: string[];
  objects: string[][];
}

export interface Card {
  title: string;
  text: RichText;
  picture?: { blob: BlobId; size_px: [width: number, height: number] } | null;
}

export type RichText = Block[];

export interface Block {
  kind: "paragraph" | "heading" | "bullet" | { numbered: number };
  spans: Span[];
}

export interface Span {
  text: string;
  bold?: boolean;
  italic?: boolean;
  link?: string | null;
}
