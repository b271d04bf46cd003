// What GET /v1/runs/{id}/shift-list gives, as far as the page reads it. The browser never loads this file.

export interface ShiftEntry {
  kind: string;
  task: string;
  machine: string;
  start_text: string;
  end_text?: string;
  order?: string;
  job?: string;
  operation?: string;
  option?: string;
  part?: string;
  quantity?: number;
  tools?: string[];
  load?: number;
  people?: Record<string, number>;
  due_text?: string;
  note?: string;
}

export type OneList = { name: string; shift: number; heading: string; entries: ShiftEntry[] };

export interface ShiftLists {
  by: string;
  date: string;
  first_date: string;
  last_date: string;
  shift_starts: string[];
  names: string[];
  lists: OneList[];
  notes?: string[];
}
