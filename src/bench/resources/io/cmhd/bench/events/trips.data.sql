-- Made-up taxi trips of half a year: two timestamps of microseconds, UUIDs, addresses and coordinates.
create table trips as with f as (select i, timestamp '2024-01-01' + to_microseconds((i * (15552000000000 // ${rows}) + u(i,1)*7200000000)::bigint) t, skew(i,2,263) pu, skew(i,3,263) dz, round(0.3+exp(3*u(i,4)*u(i,5))*1.1,2) dist from range(${rows}) t(i))
select md5(i::varchar)::uuid::varchar trip_uuid, t pickup_at, t + to_seconds((dist*180+u(i,6)*600)::int) dropoff_at, 1+skew(i,7,3) vendor_id, 'drv-'||skew(i,8,60000) driver, (hash(floor(pow(u(i,9),1.3)*900000)) % 100000000)::bigint rider_id,
 pu pickup_zone, dz dropoff_zone, ['Manhattan','Queens','Brooklyn','Bronx','Staten'][1+pu%5] borough, case when u(i,10)<0.97 then 1+skew(i,11,6) end passengers, dist::double distance_km,
 40.5+u(i,12)*0.4 lat, -74.2+u(i,13)*0.5 lon, ['card','cash','app','voucher'][1+skew(i,14,4)] payment_type, (3+dist*2.5)::decimal(10,2) fare, (dist*0.4*skew(i,15,3))::decimal(10,2) tip, u(i,16)<0.04 cancelled,
 '10.'||skew(i,17,255)||'.'||(hash(i,18)%255)||'.'||(hash(i,19)%255) client_ip from f order by i;
