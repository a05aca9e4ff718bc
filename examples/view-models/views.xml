<?xml version="1.0" encoding="utf-8"?>
<views>
  <view name="Sign in" summary="The form that opens a session.">
    <property name="user name" type="string" />
    <property name="remember me" type="boolean" />
  </view>
  <view name="Basket" summary="What a customer is about to buy.">
    <property name="item count" type="number" />
    <property name="voucher" type="string" />
  </view>
</views>
