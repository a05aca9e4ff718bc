// Generated from views.xml. Do not edit.
import { Observable } from "../observable.js";

/** The form that opens a session. */
export class SignInViewModel extends Observable<"userName" | "rememberMe"> {
  #userName: string = "";
  #rememberMe: boolean = false;

  get userName(): string {
    return this.#userName;
  }

  set userName(value: string) {
    if (Object.is(value, this.#userName)) return;
    this.#userName = value;
    this.notify("userName");
  }

  get rememberMe(): boolean {
    return this.#rememberMe;
  }

  set rememberMe(value: boolean) {
    if (Object.is(value, this.#rememberMe)) return;
    this.#rememberMe = value;
    this.notify("rememberMe");
  }
}
