export declare const forum: { id: number }
