// Generated from views.xml. Do not edit.
import { Observable } from "../observable.js";

/** What a customer is about to buy. */
export class BasketViewModel extends Observable<"itemCount" | "voucher"> {
  #itemCount: number = 0;
  #voucher: string = "";

  get itemCount(): number {
    return this.#itemCount;
  }

  set itemCount(value: number) {
    if (Object.is(value, this.#itemCount)) return;
    this.#itemCount = value;
    this.notify("itemCount");
  }

  get voucher(): string {
    return this.#voucher;
  }

  set voucher(value: string) {
    if (Object.is(value, this.#voucher)) return;
    this.#voucher = value;
    this.notify("voucher");
  }
}
